"""The process that answers LibreOffice: one JSON request a line in, one JSON reply a line out.

An Excel error travels as {"error": "#N/A"}.
"""

from __future__ import annotations

import json
import sys
from typing import Any

from farmcap.errors import CellError
from farmcap.hosts.bridge.verbs import answer


def _tagged(value: Any) -> Any:
    if isinstance(value, list):
        return [_tagged(each) for each in value]
    return {"error": str(value)} if isinstance(value, CellError) else value


def serve() -> None:
    replies, sys.stdout = sys.stdout, sys.stderr  # a stray print must not corrupt a reply
    for line in sys.stdin:
        request = json.loads(line, object_hook=lambda tagged: CellError(tagged["error"]))
        print(json.dumps(_tagged(answer(request))), file=replies, flush=True)


if __name__ == "__main__":
    serve()
