"""mobgap's two pipelines for the lower back, as step counters. It is no dependency of the project."""

from functools import partial
from importlib.metadata import version
from importlib.util import find_spec

import numpy as np
from scipy.spatial.transform import Rotation


def counters():
    """By name; none if mobgap is not installed."""
    if not find_spec("mobgap"):
        return {}
    from mobgap.gait_sequences import GsdIluz, GsdIonescu

    name = f"mobgap {version('mobgap')}"
    return {f"{name} {finder.__name__}": partial(_count, finder) for finder in (GsdIluz, GsdIonescu)}


def _count(finder, t, xyz):
    from mobgap.initial_contacts import IcdIonescu

    frame, rate = _body_frame(xyz), round(1 / np.median(np.diff(t)))
    bouts = finder().detect(frame, sampling_rate_hz=rate).gs_list_[["start", "end"]].to_numpy()
    return sum(len(IcdIonescu().detect(frame.iloc[a:b], sampling_rate_hz=rate).ic_list_) for a, b in bouts)


def _body_frame(xyz):
    """mobgap must be told which way is up, so it is given the recording's mean direction of gravity."""
    import pandas as pd

    upright = Rotation.align_vectors([1, 0, 0], xyz.mean(axis=0))[0].as_matrix()
    columns = [f"{sensor}_{axis}" for sensor in ("acc", "gyr") for axis in ("is", "ml", "pa")]
    return pd.DataFrame(np.hstack([9.81 * xyz @ upright.T, 0 * xyz]), columns=columns)
