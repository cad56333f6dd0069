import pytest

from simulations.rewards import Options, read_rewards


@pytest.fixture
def read(tmp_path):
    """A function that writes text or bytes to a file, and reads it with the options given."""

    def write_and_read(content, **options):
        path = tmp_path / "rewards"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_rewards(path, Options(**options))

    return write_and_read
