"""The OpenFX plugin in the tests' host, beside `Pipeline.apply`."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.harness import Figure, best_seconds, photograph
from lutbake.hosts.bundle import BINARY_NAME, build_bundle
from lutbake.hosts.nodes import NODES
from lutbake.native.arrays import available_cores
from lutbake.native.compiler import Target
from tests.hosts.driver import Host, build_host

ROUNDS = 7
# For each node, a control whose change rebuilds its tables, and where that control starts.
SLIDERS = {
    "GamutCompress": ("threshold", 0.7, {}),
    "DisplayRender": ("peak_nits", 1000, {"set_peak_nits": True}),
    "FitDisplay": ("peak_nits", 100, {}),
    "Adapt": ("background", 20, {"set_background": True}),
}


def render_seconds(host):
    answer = host.do("render", *host.bounds, 1 << 20, 1 << 20, 1)
    return float(answer.of("seconds")[0][0])


def frame_figure(host, name, frame):
    """Both write over a frame that they have written before, on every core."""
    pipeline, out = NODES[name].pipeline({}), np.zeros_like(frame)
    host.create(name).connect("Source", frame)
    host.connect_output(frame.shape)
    ours, peer = best_seconds(
        lambda: render_seconds(host), lambda: pipeline.apply(frame, out), rounds=ROUNDS
    )
    return Figure(
        f"{NODES[name].title} node, UHD RGBA",
        f"{ours * 1000:.1f} ms",
        f"Pipeline.apply: {peer * 1000:.1f} ms",
        f"{ours / peer:.2f} of the time",
    )


def change_figure(host, name, frame):
    """From a value never seen before to the first pixel."""
    control, start, values = SLIDERS[name]
    host.create(name, **values).show(frame[:1, :1])
    seconds = []
    for step in range(ROUNDS):
        host.set(**{control: start * (1 + step / 100) + 0.001})
        seconds.append(render_seconds(host))
    ours = np.median(seconds)
    work = f"{NODES[name].title} node, a parameter change"
    return Figure(
        work, f"{ours * 1000:.1f} ms", "Our bound: 30 ms", f"{ours / 0.03:.2f} of the time"
    )


def figures():
    colour = photograph(3840, 2160)
    frame = np.dstack([colour, np.ones_like(colour[..., 0])])
    (binary,) = build_bundle().rglob(BINARY_NAME)
    with TemporaryDirectory() as folder:
        command = [build_host(Target.host(), Path(folder, "host"))]
        with Host(command, binary, folder) as host:
            host.configure(cores=available_cores())
            for name in "GamutCompress", "DisplayRender":
                yield frame_figure(host, name, frame)
            for name in SLIDERS:
                yield change_figure(host, name, frame)
