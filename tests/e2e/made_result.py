"""Writes results whose values a test chooses, in the program's format."""
import h5py
import numpy as np

STATUSES = "ok not_finite"
STABILITIES = "absent stable unstable marginal failed"


def write_result(path, axes, fields, **attributes):
    """`axes` maps names to values; `fields` maps names to (axis names, values, attributes)."""
    with h5py.File(path, "w", track_order=True) as file:
        file.attrs.update(episweep_format=1, **attributes)
        for name, values in axes.items():
            is_text = isinstance(values[0], str)
            file.create_dataset(name, data=values, dtype=h5py.string_dtype() if is_text else float)
            file[name].make_scale(name)
        for name, (own_axes, values, own_attributes) in fields.items():
            is_coded = "flag_meanings" in own_attributes
            file[name] = np.asarray(values, dtype=np.int8 if is_coded else float)
            file[name].attrs.update(own_attributes)
            for dimension, axis in zip(file[name].dims, own_axes.split()):
                dimension.attach_scale(file[axis])
    return path
