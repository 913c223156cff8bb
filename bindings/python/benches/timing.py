"""Times two contenders in turns, and judges the ratio."""

import time
import timeit
from collections.abc import Callable, Iterable
from typing import NamedTuple

Call = Callable[[], object]


class Race(NamedTuple):
    """One job, with our call and the peer's for each input. Both have been checked."""

    job: str
    peer: str
    calls: list[tuple[Call, Call]]
    target: float = 1.0


def best_times(calls: Iterable[Call], seconds: float) -> list[float]:
    """The best time of each call, from turns that last `seconds` together, and at least two."""
    best = dict.fromkeys(calls, float("inf"))
    end, turns = time.perf_counter() + seconds, 0
    while turns < 2 or time.perf_counter() < end:
        for call in best:
            start = time.perf_counter()
            call()
            best[call] = min(best[call], time.perf_counter() - start)
        turns += 1
    return list(best.values())


def report(race: Race, seconds: float) -> bool:
    """Prints a table's row: the mean of each input's best time. Gives whether the target is met."""
    times = [best_times(pair, seconds / len(race.calls)) for pair in race.calls]
    ours, theirs = (1e3 * sum(column) / len(times) for column in zip(*times, strict=True))
    is_met: bool = theirs / ours > race.target
    print(
        f"| {race.job} | {race.peer} | {ours:.3f} | {theirs:.3f} | {theirs / ours:.1f} "
        f"| {race.target:g}: {verdict(is_met)} |",
        flush=True,
    )
    return is_met


def nanoseconds(function: Callable[[bytes], object], data: bytes, seconds: float) -> float:
    """The best time of one whole call, from batches."""
    batch = 1000
    timer = timeit.Timer("function(data)", globals={"function": function, "data": data})
    return best_times([lambda: timer.timeit(batch)], seconds)[0] / batch * 1e9


def verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"
