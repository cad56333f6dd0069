"""Values from an independent 30-digit quadrature."""

import json
from pathlib import Path

REFERENCE = json.loads(Path(__file__).with_name("reference_values.json").read_text())
