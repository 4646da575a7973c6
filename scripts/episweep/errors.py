"""What can go wrong. The two errors match the program's exit statuses 2 and 1."""

import difflib
from collections.abc import Iterable


class EpisweepError(Exception):
    """The base of the package's errors."""


class InputError(EpisweepError, ValueError):
    """A study, result or argument is at fault. Nothing was written."""


class RunError(EpisweepError, RuntimeError):
    """The work could not be finished."""


class EpisweepWarning(UserWarning):
    """The work was done, but some points failed or the program has doubts."""


def unknown(what: str, name: str, known: Iterable[str]) -> InputError:
    names = list(known)
    nearest = difflib.get_close_matches(name, names, n=1)
    hint = f" Did you mean `{nearest[0]}`?" if nearest else ""
    listing = ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")
    return InputError(f"there is no {what} `{name}`.{hint} The choices are: {listing or 'none'}")
