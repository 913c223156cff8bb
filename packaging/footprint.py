"""footprint.py LIBRARY: prints the flash and the stack that each codec takes on a Cortex-M4.

It fails if one passes its limit. The flash is what a codec's functions add to a program that has
`memcpy` and `memset` already, as start-up code does. The stack is that of the deepest chain of
calls in the machine code, so no input can take more.
"""

import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

CODECS = (
    "mespotine mespotine_filtered mespotine_singles mespotine_bits mod1 mod2 mod2_arith "
    "packbits pdf_rl tga pcx bmp dicom fax raster blocksort blocksort_m99 vertical"
)
JOBS: dict[str, tuple[str, str]] = {
    **{codec: (f"{codec}_encode", f"{codec}_decode") for codec in CODECS.split()},
    "mespotine_filtered, by rows": (
        "mespotine_filtered_encode_row",
        "mespotine_filtered_decode_row",
    ),
    "fax, by rows": (
        "fax_encoder_init fax_encoder_push fax_encoder_finish",
        "fax_decoder_init fax_decoder_push",
    ),
}
MOST_FLASH = {
    "mespotine_encode": 2048,
    "mespotine_decode": 1024,
    "mod2_decode": 1536,
    "packbits_decode": 1536,
    "mespotine_filtered_decode_row": 1536,
    JOBS["fax, by rows"][0]: 6144,
    JOBS["fax, by rows"][1]: 20480,
}
MOST_STACK = {"mespotine_filtered_decode_row": 128}


@dataclass
class Function:
    frame: int = 0
    callees: set[str] = field(default_factory=set)
    calls_a_pointer: bool = False


def run(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def link(library: str, names: list[str], program: Path) -> int:
    """Gives the program's flash."""
    kept = [f"-Wl,-u,{name}" for name in ["memcpy", "memset", *names]]
    flags = ["-mcpu=cortex-m4", "-mfloat-abi=hard", "-nostartfiles", "-Wl,--gc-sections,-e,memcpy"]
    run("arm-none-eabi-gcc", *flags, *kept, library, "-o", str(program))
    text, data = run("arm-none-eabi-size", str(program)).splitlines()[1].split()[:2]
    return int(text) + int(data)


def stack_taken(mnemonic: str, operands: str) -> int:
    """The bytes by which one instruction lowers the stack pointer."""
    if mnemonic.startswith("push") or (mnemonic.startswith("stmdb") and operands.startswith("sp!")):
        return 4 * len(operands[operands.index("{") :].split(","))
    if mnemonic.startswith("vpush"):
        numbers = [int(number) for number in re.findall(r"\d+", operands)]
        return 8 * (numbers[-1] - numbers[0] + 1)
    lowering = re.match(r"sp, (?:sp, )?#(\d+)", operands) if mnemonic.startswith("sub") else None
    lowering = lowering or re.search(r"\[sp, #-(\d+)\]!", operands)
    return int(lowering[1]) if lowering else 0


def disassemble(program: Path) -> dict[str, Function]:
    functions: dict[str, Function] = {}
    name = ""
    for line in run("arm-none-eabi-objdump", "-d", "--no-show-raw-insn", str(program)).splitlines():
        if start := re.fullmatch(r"[0-9a-f]+ <(.+)>:", line):
            name = start[1]
            functions.setdefault(name, Function())
        elif len(parts := line.split("\t")) >= 3:
            function, mnemonic, operands = functions[name], parts[1], parts[2]
            function.frame += stack_taken(mnemonic, operands)
            target = re.search(r"<([^+]+)>", operands)
            if mnemonic.startswith("b") and target and target[1] != name:
                function.callees.add(target[1])
            function.calls_a_pointer |= mnemonic.startswith(("blx", "bx")) and operands != "lr"
    return functions


def deepest(functions: dict[str, Function], roots: list[str]) -> int:
    """A pointer may lead to any function that nothing calls by name. Recursion counts once."""
    named = {callee for function in functions.values() for callee in function.callees}
    pointed_to = set(functions) - named - set(roots)

    def depth(name: str, callers: frozenset[str]) -> int:
        function, chain = functions[name], callers | {name}
        callees = function.callees | (pointed_to if function.calls_a_pointer else set())
        return function.frame + max((depth(it, chain) for it in callees - chain), default=0)

    return max(depth(root, frozenset()) for root in roots)


def main(library: str, program: Path) -> int:
    empty, faults = link(library, [], program), []
    print("| Codec | Flash, encode | Flash, decode | Stack, encode | Stack, decode |")
    for codec, jobs in JOBS.items():
        flashes, stacks = [], []
        for job in jobs:
            names = [f"rlekit_{name}" for name in job.split()]
            flash = link(library, names, program) - empty
            stack = deepest(disassemble(program), names)
            if flash > MOST_FLASH.get(job, flash) or stack > MOST_STACK.get(job, stack):
                faults.append(job)
            flashes.append(flash)
            stacks.append(stack)
        print(f"| {codec} |", *(f"{size:,} |" for size in flashes + stacks))
    for job in faults:
        print(f"footprint: {job} passes its limit", file=sys.stderr)
    return len(faults)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(main(sys.argv[1], Path(folder) / "program.elf"))
