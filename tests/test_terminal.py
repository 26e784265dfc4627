import io

import pytest

from workbench.commands.terminal import spell_out_what_cannot_be_printed


@pytest.mark.parametrize(
    ("encoding", "text", "printed"),
    [
        ("cp1252", "χ² ≥ 3, ΔR² −0.1", "chi² >= 3, DeltaR² -0.1"),
        ("ascii", "χ², Łódź ▁▄█", "chi^2, Lodz _-#"),
        ("utf-8", "χ² 東京", "χ² 東京"),
    ],
)
def test_what_a_code_page_lacks_is_spelled_out(encoding, text, printed):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    spell_out_what_cannot_be_printed(stream)
    print(text, end="", file=stream, flush=True)
    assert stream.buffer.getvalue().decode(encoding) == printed
