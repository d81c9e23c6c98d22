"""What the release promised, and the tests that hold today's library to it. See README.md."""

from pathlib import Path

FROZEN = Path(__file__).parent / "frozen"
