import pytest

from symrel.formats.read import read


@pytest.fixture
def read_as(tmp_path):
    """Save text or bytes under a file name, and read the file."""

    def save_and_read(name, content, **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read(path, **options)

    return save_and_read
