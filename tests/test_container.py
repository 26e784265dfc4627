import pytest

from workbench.runtime.container import stated_memory
from workbench.runtime.limits import MEGABYTE, usable_mb

NO_LIMIT = "9223372036854771712"


@pytest.mark.parametrize(
    ("membership", "files", "expected"),
    [
        ("0::/", {"memory.max": "690000000\n"}, 690_000_000),
        ("0::/", {"memory.max": "max\n"}, None),
        ("0::/pod/app", {"pod/memory.max": "500", "pod/app/memory.max": "900"}, 500),
        ("3:cpu:/a\n4:memory:/docker/a:b", {"memory/memory.limit_in_bytes": "700"}, 700),
        ("4:memory:/\n0::/", {"memory/memory.limit_in_bytes": NO_LIMIT}, None),
        ("not a membership", {"memory.max": "700"}, None),
        (None, {}, None),
    ],
)
def test_the_lowest_stated_limit_counts(tmp_path, membership, files, expected):
    texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (texts | ({"proc/self/cgroup": membership} if membership else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert stated_memory(tmp_path) == expected


def test_the_margin_is_a_share_of_a_small_host_and_fixed_on_a_large_one():
    assert [usable_mb(size * MEGABYTE) for size in (658, 2575, 16_000)] == [585, 2300, 15_725]
