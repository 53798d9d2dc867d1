"""Reads a run's CSV files and writes Markdown tables, for the other scripts."""
import csv
from pathlib import Path

Row = dict[str, str]

METRICS = ["nsdr", "sdr", "isr", "sir", "sar"]


def read_csv(file: Path) -> list[Row]:
    with file.open(encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines))


def markdown(header: list[str], rows: list[list[str]]) -> str:
    widths = [max(3, *map(len, column)) for column in zip(header, *rows)]
    lines = [header, ["-" * width for width in widths], *rows]
    return "".join(
        "| " + " | ".join(cell.ljust(width) for cell, width in zip(line, widths)) + " |\n"
        for line in lines
    )
