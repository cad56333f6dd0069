"""The store on disk: writers at the same moment, and its limit of size."""

from concurrent.futures import ThreadPoolExecutor

from simulations.storage.store import Entries


def test_writers_of_one_entry_do_not_disturb_each_other(tmp_path):
    entries, results = Entries(tmp_path, "code", ".proof"), [[number] * 20_000 for number in range(4)]

    def write_and_read(result):
        entries.save("key", result)
        return entries.load("key")

    with ThreadPoolExecutor(4) as pool:
        assert all(read in results for read in pool.map(write_and_read, results * 10))
    assert len(list(tmp_path.iterdir())) == 1


def test_the_size_is_limited_too(tmp_path):
    entries = Entries(tmp_path, "code", ".proof")
    for number in range(5):
        entries.save(str(number), "x" * 1000)
    entries.prune(most_entries=100, most_bytes=2500)
    assert len(list(tmp_path.iterdir())) == 2
