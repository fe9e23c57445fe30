"""Print every figure beside its peer: `python -m benchmarks [MODULE ...]`."""

import importlib
import pkgutil
import platform
import sys
import warnings
from importlib.metadata import version
from pathlib import Path

from lutbake.native.arrays import available_cores
from lutbake.native.library import variants


def processor():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    facts = {
        key.strip(): value.strip() for key, _, value in (line.partition(":") for line in lines)
    }
    if "model name" not in facts:
        return platform.processor() or platform.machine()
    return f"{facts['model name']} (family {facts.get('cpu family')})"


def main():
    # The standard appearance models of colour-science warn of the colours that they fail on.
    warnings.filterwarnings("ignore", module="colour")
    every = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    print(f"{processor()}, {available_cores()} cores, {', '.join(variants())}; {platform.system()}")
    print(", ".join(f"{name} {version(name)}" for name in ("opencolorio", "OpenImageIO", "numpy")))
    print("\n| Work | lutbake | Peer | Ratio |\n| --- | --- | --- | --- |")
    for name in sys.argv[1:] or sorted(set(every) - {"__main__", "harness"}):
        for figure in importlib.import_module(f"benchmarks.{name}").figures():
            print(f"| {' | '.join(figure)} |", flush=True)


if __name__ == "__main__":
    main()
