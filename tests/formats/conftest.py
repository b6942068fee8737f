import pytest

import socbench as sb


@pytest.fixture
def read(tmp_path):
    def written_and_read(content, **options):
        (tmp_path / "p").write_bytes(content.encode() if isinstance(content, str) else content)
        return sb.read(tmp_path / "p", **options)

    return written_and_read
