"""Everything that a person reads or edits: messages, measures, care plans and pages."""

from pathlib import Path

FOLDER = Path(__file__).parent
