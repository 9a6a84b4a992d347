"""Run the benchmarks and print a Markdown table. Run nothing else meanwhile.

Each bench_NAME.py has ``run(real)``, which gives rows of (work, target, measured, met).
"""

import argparse
import sys
from importlib import import_module
from pathlib import Path

HERE = Path(__file__).parent

if __name__ == "__main__":
    sys.path.insert(0, str(HERE.parent))
    names = sorted(path.stem.removeprefix("bench_") for path in HERE.glob("bench_*.py"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help=f"some of: {', '.join(names)}")
    parser.add_argument("--real", type=Path, help="a folder with nyc_metres.csv and vieira_6400.csv")
    arguments = parser.parse_args()
    print("| work | target | measured | met |\n|---|---|---|---|")
    for name in arguments.only or names:
        for work, target, measured, met in import_module(f"benchmarks.bench_{name}").run(arguments.real):
            print(
                f"| {work} | {target} | {measured} | {'' if met is None else 'yes' if met else '**no**'} |",
                flush=True,
            )
