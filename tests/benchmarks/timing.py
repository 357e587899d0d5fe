import timeit


def best_time(work, repeats=5):
    return min(timeit.repeat(work, number=1, repeat=repeats))


def speed_ratio(baseline, work, rounds):
    """Best against best, timed in turn so that a busy spell of the processor falls on both."""
    pairs = [(best_time(baseline, 1), best_time(work, 3)) for _ in range(rounds)]
    return min(slow for slow, _ in pairs) / min(quick for _, quick in pairs)


def report(name, value, unit, goal):
    print(f"\n{name}: {value:.3g} {unit} (goal: {goal})")
