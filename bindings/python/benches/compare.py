"""Times rlekit beside Pillow, imagecodecs, pdfminer.six and pylibjpeg-rle, and prints tables."""

import argparse
import os
from pathlib import Path

import numpy as np
from PIL import Image

import rlekit
from races import Array, races
from timing import nanoseconds, report, verdict

MAX_CALL_NANOSECONDS = 1000


def read_all(folder: Path) -> list[Array]:
    paths = sorted(folder.glob("*.p[bgp]m"))
    if not paths:
        raise SystemExit(f"{folder} has no pictures; set RLEKIT_DATA to the public data")
    return [np.asarray(Image.open(path)) for path in paths]


def report_calls(seconds: float) -> bool:
    """The whole time of a call on 16 bytes, which is more than its overhead."""
    print(f"\n| 16 bytes | Encode, ns | Decode, ns | Under {MAX_CALL_NANOSECONDS} |")
    print("| --- | --- | --- | --- |")
    data, all_met = b"AAAABBCCCDBBBBBB", True
    for name in ("mespotine", "mespotine_singles", "mod1", "mod2", "packbits", "pdf"):
        codec = getattr(rlekit, name)
        encode = nanoseconds(codec.encode, data, seconds / 4)
        decode = nanoseconds(codec.decode, codec.encode(data), seconds / 4)
        is_met = max(encode, decode) < MAX_CALL_NANOSECONDS
        print(f"| `{name}` | {encode:.0f} | {decode:.0f} | {verdict(is_met)} |")
        all_met &= is_met
    return all_met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=2.0, help="for each row (default: 2)")
    parser.add_argument("--only", default="", help="the rows whose job or peer has this text")
    options = parser.parse_args()
    corpora = Path(os.environ.get("RLEKIT_DATA", ""), "corpora")
    pages, pictures = [~page for page in read_all(corpora / "fax")], read_all(corpora / "images")

    print("| Job | Peer | rlekit, ms | Peer, ms | Times as fast | Target |")
    print("| --- | --- | --- | --- | --- | --- |")
    chosen = (race for race in races(pages, pictures) if options.only in f"{race.job} {race.peer}")
    results = [report(race, options.seconds) for race in chosen]
    results.append(report_calls(options.seconds))
    print("\nAll targets are met." if all(results) else "\nA target is MISSED.")


if __name__ == "__main__":
    main()
