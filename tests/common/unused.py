"""Lists the shared test code that no program uses, and fails if there is any.

Each test, benchmark and fuzz target compiles the shared modules for itself and uses only a part of
them, so the `dead_code` lint is turned off where they are included. This script turns the lint on
again. An item is unused if every program that compiles its file reports it.

Run it from the project's root.
"""

import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

SHARED = [Path(folder).resolve() for folder in ("tests", "benches", "fuzz")]

# `--all-targets` would leave out the programs that have `test = false` or `bench = false`.
PROGRAMS = {Path("."): ["--test=*", "--bench=*"], Path("fuzz"): ["--bins", "--examples"]}


def main() -> None:
    compiled_by: dict[Path, set[str]] = defaultdict(set)
    reported_by: dict[tuple[Path, int, int], set[str]] = defaultdict(set)
    for package, programs in PROGRAMS.items():
        command = ["cargo", "clippy", *programs, "--message-format=json"]
        command += [f"--manifest-path={package}/Cargo.toml", "--target-dir=target"]
        command += ["--", "--force-warn=dead_code"]
        output = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
        for record in map(json.loads, output.splitlines()):
            program = record.get("target", {}).get("src_path", "")
            if not any(map(Path(program).is_relative_to, SHARED)):
                continue
            if record["reason"] == "compiler-artifact":
                for source in sources_of(Path(record["filenames"][0])):
                    compiled_by[(package / source).resolve()].add(program)
            elif (record["message"]["code"] or {}).get("code") == "dead_code":
                for span in record["message"]["spans"]:
                    file = (package / span["file_name"]).resolve()
                    if span["is_primary"] and any(map(file.is_relative_to, SHARED)):
                        reported_by[file, span["line_start"], span["column_start"]].add(program)

    unused = [item for item in reported_by if reported_by[item] == compiled_by[item[0]]]
    for file, line, column in sorted(unused):
        print(f"{file}:{line}:{column}: unused: {file.read_text().splitlines()[line - 1].strip()}")
    sys.exit(1 if unused else 0)


def sources_of(metadata: Path) -> list[str]:
    """The source files that went into `libNAME.rmeta`, which the compiler lists in `NAME.d`."""
    rules = metadata.with_name(metadata.stem.removeprefix("lib") + ".d").read_text()
    return [rule.removesuffix(":") for rule in rules.splitlines() if rule.endswith(".rs:")]


if __name__ == "__main__":
    main()
