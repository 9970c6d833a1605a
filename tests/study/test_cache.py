from pmcore.study.cache import cached
from pmcore.study.stored_file import StoredFile


def counting():
    calls = []

    @cached
    def size(file):
        calls.append(file.name)
        return len(file.content)

    return size, calls


def test_a_result_is_found_by_the_content_and_not_by_the_name():
    size, calls = counting()
    sizes = [size(StoredFile(name="a.csv", content=content)) for content in (b"1", b"22", b"1")]
    assert (sizes, len(calls)) == ([1, 2, 1], 2)


def test_large_files_push_old_results_out():
    size, calls = counting()
    content = bytes(30 * 2**20)
    for number in (*range(14), 13, 0):
        size(StoredFile(name=str(number), content=content))
    assert calls == [*map(str, range(14)), "0"]
