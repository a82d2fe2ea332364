"""Draws the README's chart from the figures that totient-bench recorded, as SVG on standard output.

    chart.py FIGURES.tsv PEER
"""

import math
import re
import sys
from html import escape
from pathlib import Path

from report import Figures, read_figures

WORK = {
    "rsa2048-private": "RSA-2048 signing",
    "rsa3072-private": "RSA-3072 signing",
    "rsa3072-private-batch": "The same, in batches",
    "rsa3072-public": "RSA-3072 verifying",
    "ffdhe3072-derive": "DH-3072 agreement",
}

# A page does not tell a picture its background, so every colour shows on both white and black.
INK = "#777f89"
KERNELS = {
    "ifma": ("#2f81f7", "AVX-512 IFMA"),
    "fma": ("#2da44e", "AVX2, as AMD gets it"),
    "avx2": ("#d9822b", "AVX2, as Intel gets it"),
    "neon": ("#2f81f7", "NEON"),
    "portable": ("#a371f7", "Plain C++"),
}

AMD_FAMILIES = {"23": "Zen 1 or 2", "25": "Zen 3 or 4", "26": "Zen 5"}

WIDTH, LEFT, RIGHT, TOP = 640, 150, 590, 62
BAR, GAP = 14, 10


def processor_name() -> str:
    fields = dict(re.findall(r"^(.*?)\s*: (.*)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE))
    name: str = fields.get("model name", "an unknown processor")
    if fields.get("vendor_id") == "AuthenticAMD" and fields["cpu family"] in AMD_FAMILIES:
        return f"{name} ({AMD_FAMILIES[fields['cpu family']]})"
    return name


def text(x: float, y: float, words: str, attributes: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}"{attributes}>{escape(words)}</text>'


def box(x: float, y: float, width: float, height: float, colour: str) -> str:
    return f'<rect x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}" fill="{colour}"/>'


def ratios_by_kernel(figures: Figures) -> dict[str, list[float]]:
    """In the order of WORK, for each kernel that was timed on all of it."""
    keys = {kernel: [(f"{work} on {kernel}", "OpenSSL") for work in WORK] for kernel in KERNELS}
    return {
        kernel: [figures[key] for key in wanted]
        for kernel, wanted in keys.items()
        if all(key in figures for key in wanted)
    }


def chart(ratios: dict[str, list[float]], peer: str) -> str:
    longest = max([1.0] + [ratio for row in ratios.values() for ratio in row])
    unit = math.floor((RIGHT - LEFT) / longest)
    pitch = BAR * len(ratios) + GAP
    bottom = TOP + pitch * len(WORK)
    title = f"totient's speed as a multiple of {peer}'s, on one core of {processor_name()}"
    parts = [f"<title>{escape(title)}</title>", text(0, 16, title, ' font-weight="bold"')]

    for row, label in enumerate(WORK.values()):
        middle = TOP + pitch * row + (pitch - GAP) / 2
        parts.append(text(LEFT - 8, middle + 4, label, ' text-anchor="end"'))
    for place, (kernel, series) in enumerate(ratios.items()):
        colour, legend = KERNELS[kernel]
        parts += [box(LEFT + 160 * place, 32, 11, 11, colour), text(LEFT + 160 * place + 16, 42, legend)]
        for row, ratio in enumerate(series):
            y = TOP + pitch * row + BAR * place
            length = round(unit * ratio)
            parts.append(box(LEFT, y, length, BAR - 2, colour))
            parts.append(text(LEFT + length + 5, y + 11, f"{ratio:.1f}×"))

    parts.append(box(LEFT + unit - 1, TOP - 6, 2, bottom - TOP + 4, INK))
    has_both = "ifma" in ratios and len(ratios) > 1
    note = ", with its IFMA code turned off for the AVX2 bars" if has_both else ""
    parts.append(text(LEFT + unit - 4, bottom + 12, f"1× is OpenSSL{note}"))
    frame = f'width="{WIDTH}" height="{bottom + 20}" viewBox="0 0 {WIDTH} {bottom + 20}"'
    style = f'font-family="Helvetica, Arial, sans-serif" font-size="13" fill="{INK}"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {frame} {style}>', *parts, "</svg>\n"])


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    ratios = ratios_by_kernel(read_figures(Path(sys.argv[1])))
    if not ratios:
        sys.exit(f"{sys.argv[1]} lacks some of the chart's figures for every kernel")
    sys.stdout.buffer.write(chart(ratios, sys.argv[2]).encode())


if __name__ == "__main__":
    main()
