"""The coverage table of docs/validation.md."""

from tests.support.simulation import coverage

if __name__ == "__main__":
    print("| Length | Error's memory | `mean_oc` | `std_oc` | `r` |\n|---|---|--:|--:|--:|")
    for days, memory_h in ((4, 1), (4, 3), (4, 6), (4, 12), (4, 24), (27, 6), (27, 24), (365, 24), (365, 240)):
        shares = " | ".join(f"{share:.0%}" for share in coverage(days, memory_h, trials=1000, seed=1)[:3])
        print(f"| {days} d | {memory_h} h | {shares} |", flush=True)
