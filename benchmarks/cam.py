"""The appearance models beside colour-science, and the stages built on them. One thread each."""

import colour
import numpy as np

from benchmarks.harness import Figure, best_seconds, photograph
from lutbake import FitDisplay, Pipeline, PreClip, ToJMh, cam

WIDTH, HEIGHT = 960, 540
XYZ = "CIE XYZ-D65 - Display-referred"
PEERS = {
    "ciecam02": colour.XYZ_to_CIECAM02,
    "cam16": colour.XYZ_to_CAM16,
    "ciecam16": colour.XYZ_to_CIECAM16,
    "hellwig2022": colour.XYZ_to_Hellwig2022,
}


def rate(seconds):
    return f"{WIDTH * HEIGHT / seconds / 1e6:.1f} Mpx/s"


def beside_colour_science(name, xyz):
    """The peer is spared the hue quadrature, which JMh does not need."""
    stage, out, scaled = ToJMh(name), np.empty_like(xyz), 100 * xyz.astype(np.float64)
    look, model = Pipeline(XYZ, stage), stage.model()
    viewing = cam.WHITES["D65"], 100, 20, colour.VIEWING_CONDITIONS_CIECAM02["Dim"], True
    theirs, tuned, exact = best_seconds(
        lambda: PEERS[name](scaled, *viewing, compute_H=False),
        lambda: look.apply(xyz, out, threads=1),
        lambda: model.to_jmh(scaled),
    )
    for precision, ours in ("float32", tuned), ("float64", exact):
        work = f"XYZ to JMh, {name}, {precision}, beside colour-science"
        yield Figure(work, rate(ours), rate(theirs), f"{theirs / ours:.1f}x")


def alone(work, look, pixels):
    out = np.empty_like(pixels)
    (seconds,) = best_seconds(lambda: look.apply(pixels, out, threads=1))
    return Figure(work, rate(seconds), "none", "")


def figures():
    frame = photograph(WIDTH, HEIGHT)
    xyz = Pipeline("ACEScg", destination=XYZ).apply(frame)
    for name in PEERS:
        yield from beside_colour_science(name, xyz)
    # Colours in no order, so that no run of pixels can be skipped.
    noise = np.random.default_rng(0).uniform(-0.2, 1, frame.shape).astype(np.float32)
    for stage in FitDisplay(), FitDisplay(cam="cam16"), PreClip():
        for picture, pixels in ("a photograph", frame), ("random colours", noise):
            yield alone(f"{stage!r}, {picture}", Pipeline("ACEScg", stage), pixels)
