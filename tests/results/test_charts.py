from itertools import pairwise

import pytest
from matplotlib.colors import to_rgb

from iwlt_gis.catalogue.colours import BLUES, GAIN, LOSS, SERIES, WARMS
from iwlt_gis.results.pictures.charts import chart


def grey(colour):
    return sum(weight * part for weight, part in zip((0.299, 0.587, 0.114), to_rgb(colour), strict=True))


def test_dollar_signs_in_a_name_are_not_mathematics(tmp_path):
    name = r"a $\nonsense{$ b"
    with chart(tmp_path / "c.png", title=name, size_in=(3, 2)) as axes:
        axes.bar([name], [1])
        title = axes.figure.texts[0]
        plain = axes.figure.text(0, 0, name, fontproperties=title.get_fontproperties())
        assert title.get_window_extent().width == plain.get_window_extent().width


@pytest.mark.parametrize("colours", [SERIES, BLUES, WARMS, (GAIN, LOSS)])
def test_colours_differ_in_greyscale(colours):
    assert min(b - a for a, b in pairwise(sorted(map(grey, colours)))) > 0.06
