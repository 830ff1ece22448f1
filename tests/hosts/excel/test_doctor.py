"""What farmcap doctor can check without Windows."""

import os

import pytest

from farmcap import InputError
from farmcap.hosts.excel.doctor import require_unblocked


@pytest.mark.skipif(os.name == "nt", reason="there the mark is a stream of the file")
def test_a_downloaded_file_s_mark_is_found(tmp_path):
    (tmp_path / "local.dll:Zone.Identifier").write_text("[ZoneTransfer]\nZoneId=1\n")
    (tmp_path / "web.xlam:Zone.Identifier").write_text("[ZoneTransfer]\nZoneId=3\n")
    with pytest.raises(InputError, match=r"web\.xlam is marked as downloaded.*Unblock"):
        require_unblocked([tmp_path / name for name in ("plain.dll", "local.dll", "web.xlam")])
