"""A design report against WeasyPrint's own time, and how the plant summary grows."""

import argparse
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from statistics import median

from benchmarks.harness import seconds, start_installation

# In a process of its own, so that each size has its own peak. The empty summary loads the libraries.
_SUMMARY = """
import django
django.setup()
from benchmarks.harness import peak_megabytes, seconds
from reports.content.freezing import as_text, freeze
from reports.rendering import render
render(as_text(freeze("plant", [], "si")))
made = []
taken = seconds(lambda: made.append(render(as_text(freeze("plant", None, "si"))).pdf))
print(taken, peak_megabytes(), len(made[0]) / 1e6)
"""
_ROUNDS = 7


def design_report() -> None:
    from inventory.plant.models import Drive
    from reports import rendering
    from reports.content.freezing import as_text, freeze
    from reports.signing import certificates, pades

    drive = Drive.objects.all()[0]
    (html,) = rendering.html_parts(as_text(freeze("design", drive, "si")))

    def bare() -> None:
        rendering.load_weasyprint().HTML(string=html, url_fetcher=rendering.own_assets_only()).write_pdf()

    def draft() -> bytes:
        return rendering.render(as_text(freeze("design", Drive.objects.get(pk=drive.pk), "si"))).pdf

    def sealed() -> None:
        identity = certificates.signing_identity()
        pdf = pades.seal(draft(), identity, "engineer", "Approved")
        assert pades.is_sound(pdf, pades.certificate_of(identity), datetime.now(UTC))

    sealed()
    # By turns, so that a busy spell slows all three alike.
    rounds = [[seconds(work) for work in (bare, draft, sealed)] for _ in range(_ROUNDS)]
    own, *ours = map(median, zip(*rounds, strict=True))
    print(f"Design report, from the database to PDF/A; WeasyPrint alone takes {own:.2f} s for its HTML")
    for name, taken in zip(("draft", "sealed and verified"), ours, strict=True):
        print(f"  {name} {taken:.2f} s: {taken / own:.2f} times (aim: at most 1.5)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drives", type=int, default=20_000, help="in the largest summary")
    most = max(parser.parse_args().drives, 10)
    start_installation()
    from benchmarks import plants
    from inventory.condition import refresh
    from inventory.plant.models import Drive

    # A year with no inspection flags every drive, which makes the longest summary.
    installed = datetime.now(UTC) - timedelta(days=365)
    plants.add_drives(range(1), installed)
    design_report()

    print("Plant summary, with every drive flagged (aim: linear, and under 1,024 MB)")
    stored, first_rate = 1, None
    for count in (most // 10, most):
        plants.add_drives(range(stored, count), installed)
        Drive.objects.update(first_inspection=None)
        refresh.refresh(refresh.full_run_ids())
        taken, megabytes, size = map(float, subprocess.check_output([sys.executable, "-c", _SUMMARY]).split())
        stored, first_rate = count, first_rate or taken / count
        growth = taken / count / first_rate
        print(
            f"  {count:,} drives {taken:.1f} s, {growth:.2f} times the smaller per drive; "
            f"peak {megabytes:.0f} MB; a PDF of {size:.1f} MB"
        )


if __name__ == "__main__":
    main()
