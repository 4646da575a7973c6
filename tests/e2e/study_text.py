"""Shortens the studies that tests write."""


def model(equations, rest, infected="[]"):
    return f'[model]\ninfected = {infected}\nequations = """\n{equations}\n"""\n{rest}'
