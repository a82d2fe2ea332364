"""Sets the figures that the benchmarks recorded against their targets.

    report.py FIGURES.tsv
"""

import math
import re
import sys
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Target:
    work: str  # a regular expression
    rival: str  # and another
    required: float
    aim: float | None
    needs_ifma: bool = False

    def fits(self, work: str, rival: str) -> bool:
        return bool(re.fullmatch(self.work, work) and re.fullmatch(self.rival, rival))


INTEGER_SIZES = "(2048|8192|16384|65536)/Integer"

# The first that fits a figure is its target.
TARGETS = [
    Target("rsa4096-private on fma", "OpenSSL", 2.25, 2.5),
    Target(r"rsa\d+-private on fma", "OpenSSL", 2.1, 2.5),
    Target("rsa2048-private-batch on fma", "OpenSSL", 2.25, 3),
    Target("rsa3072-private-batch on fma", "OpenSSL", 2.3, 3),
    Target("rsa4096-private-batch on fma", "OpenSSL", 2.35, 3),
    Target(r"modexp\d+ on fma", "OpenSSL", 1.45, 2.2),
    Target("ffdhe4096-derive on fma", "OpenSSL", 2.3, 2.7),
    Target(r"ffdhe\d+-derive on fma", "OpenSSL", 2.2, 2.7),
    Target(r"rsa\d+-public on fma", "OpenSSL", 1.4, 2.2),
    Target(r"rsa\d+-private on avx2", "OpenSSL", 1.55, 1.8),
    Target(r"rsa\d+-private-batch on avx2", "OpenSSL", 1.5, 2),
    Target("rsa2048-keygen on fma", r"Crypto\+\+", 2.1, 3),
    Target("rsa3072-keygen on fma", r"Crypto\+\+", 4.4, 6),
    Target("openssl speed .*", "without the provider", 1.5, 2.3),
    Target("nginx handshakes", "without the provider", 1.4, 2),
    Target(".* by the provider", ".* by totient", 0.971, 1),
    Target(r"rsa\d+-private on adx", "OpenSSL", 0.9, 1.1),
    Target("rsa2048-private on ifma", "OpenSSL", 1.6, 2.5),
    Target(r"rsa\d+-private on ifma", "OpenSSL", 3.6, 5.7),
    Target("rsa2048-private-batch on ifma", "OpenSSL", 3, 3.8),
    Target("rsa3072-private-batch on ifma", "OpenSSL", 5, 6.5),
    Target("rsa4096-private-batch on ifma", "OpenSSL", 5.5, 7),
    Target(r"rsa\d+-public on ifma", "OpenSSL", 2.5, 5),
    Target(r"(modexp\d+|ffdhe\d+-derive) on ifma", "OpenSSL", 3, 5),
    Target(r"ffdhe\d+-keygen on ifma", "OpenSSL", 10, 20),
    Target(r"rsa\d+-keygen on ifma", r"Crypto\+\+", 3, 8),
    Target("2048-bit safe prime", "openssl dhparam", 20, 50, True),
    Target(f"multiply/{INTEGER_SIZES}", "GMP", 1, 2),
    Target("multiply/256/Integer", "GMP", 0.9, 1.5),
    Target("divide/256/Integer", "GMP", 0.6, 1),
    Target(f"isqrt/{INTEGER_SIZES}", "GMP", 0.5, 1),
    Target(f"(divide|gcd|read|print)/{INTEGER_SIZES}", "GMP", 0.5, 1.2),
    Target("self-check=quick", "rsa3072 unchecked", 0.769, 0.87),
    Target("self-check=full", "rsa3072 by OpenSSL", 0.2, 0.4),
    Target("totient encrypt", "age, encrypting", 1.5, 3),
    Target("totient decrypt", "age, decrypting", 1.5, 3),
    Target("totient decrypt", "openssl cms -decrypt, DER", 5, None),
    Target("totient rekey", "a loop over age, 1000 files", 4, 10),
    Target("totient rekey", r"age -d \| age", 1, 2.5),
    Target("totient rsa decrypt", "openssl pkeyutl -decrypt", 2, None),
]

Figures = dict[tuple[str, str], float]


@dataclass(frozen=True)
class Row:
    work: str
    rival: str
    ratio: float
    target: Target
    share_of_limit: float | None
    applies: bool

    @property
    def verdict(self) -> str:
        if not self.applies:
            return "the target is for IFMA"
        if self.ratio < self.target.required:
            return "MISSED"
        return "aim met" if self.ratio >= (self.target.aim or math.inf) else "met"


def read_figures(path: Path) -> Figures:
    fields = (line.split("\t") for line in path.read_text().splitlines())
    return {(work, against): float(figure) for work, against, figure in fields}


def rows_for(figures: Figures) -> list[Row]:
    has_ifma = any(work.endswith(" on ifma") for work, _ in figures)
    rows = []
    for (work, against), ratio in figures.items():
        fitting = (t for t in TARGETS if t.fits(work, against))
        if target := next(fitting, None):
            share = figures.get((work, "limit"))
            name = work.removesuffix("/Integer")
            rows.append(Row(name, against, ratio, target, share, has_ifma or not target.needs_ifma))
    return sorted(rows, key=lambda row: TARGETS.index(row.target))


def print_table(rows: list[Row]) -> None:
    print(f"\n{'work':31}{'rival':27}{'ratio':>7}{'required':>10}{'aim':>6}{'of limit':>10}")
    for row in rows:
        share = "" if row.share_of_limit is None else f"{row.share_of_limit:.0%}"
        print(
            f"{row.work:31}{row.rival:27}{row.ratio:7.2f}{row.target.required:10}"
            f"{row.target.aim or '':>6}{share:>10}  {row.verdict}"
        )


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print_table(rows_for(read_figures(Path(sys.argv[1]))))


if __name__ == "__main__":
    main()
