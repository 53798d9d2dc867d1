"""The scripts that write results/colour.md, on questions whose answers are known."""
from pathlib import Path

import numpy as np
import pytest
import scipy.stats
from PIL import Image

from helpers import cells, rows


@pytest.fixture
def comparison(script):
    return script("colour.comparison")


def test_each_way_is_tuned_apart_from_its_test_and_set_against_quaternions(comparison):
    """An item is its own best k, and each letter of a way's name is worth that much."""
    def score(item, method):
        return {"figure": [len(method.name) * item - abs(np.log2(method.k / item))]}

    table = comparison.compare(score, [([0.71], [2, 3, 5])], ["none"], digits=3)
    by_name = {name: rest for name, *rest in cells(table)}
    assert [row[0] for row in by_name.values()] == ["0.71"] * 4 + [""]
    items = np.array([2, 3, 5])
    assert by_name["quaternion"][1:] == [f"{np.mean(10 * items - np.log2(items / 0.71)):.3f}", ""]
    low, high = scipy.stats.ttest_1samp(-3 * items, 0).confidence_interval()
    assert by_name["stacked"][2] == f"-10.000 ({low:+.3f} to {high:+.3f})"


def test_a_difference_is_bold_only_after_the_correction(comparison):
    values, others = [2, 3, 4], [0, 0, 0]  # p = 0.035
    assert comparison.difference(values, others, 1).startswith("**+3.0** (")
    assert comparison.difference(values, others, 1, tests=2).startswith("+3.0 (")


def test_a_picture_has_the_published_bar_of_lu(test_data, script):
    pictures = script("colour.pictures")
    file = pictures.listed(test_data / "data/colour/pictures")[0]
    bars = rows(file.with_name("published.csv"))[0]
    scores = pictures.restore(file, pictures.Method("channels"), whole_pixels=False)
    assert scores[pictures.PSNR] == [pytest.approx(float(bars["rpca"]), abs=0.2)]


def test_the_f_measure_counts_shadows_as_background_and_skips_what_is_not_scored(script):
    videos = script("colour.videos")
    for folder in ["input", "groundtruth"]:
        Path(folder).mkdir()
    frames = np.zeros((5, 8, 50, 3), np.uint8)
    for number, frame in enumerate(frames):
        frame[:, 10 * number:10 * number + 10] = 200
        Image.fromarray(frame).save(f"input/in{number}.png")
    truth = np.zeros((8, 50), np.uint8)
    truth[:, 18:30] = [255] * 8 + [50, 85, 170, 170]  # Two columns missed, six found, one false.
    Image.fromarray(truth).save("groundtruth/gt2.png")
    assert videos.f_measure(Path(), videos.Method(videos.BARE_MEDIAN)) == {
        videos.F_MEASURE: [pytest.approx(2 * 6 / (2 * 6 + 2 + 1))]}


@pytest.mark.parametrize("covered", [False, True])
def test_faces_are_spoilt_as_the_page_says(script, covered):
    spoilt = script("colour.faces").spoilt(-np.ones((100, 32, 24, 3)), covered,
                                           np.random.default_rng(0))
    hit = spoilt >= 0
    assert (hit.all(axis=3) == hit.any(axis=3)).all()
    assert hit.mean() == pytest.approx(0.19 if covered else 0.3, abs=0.005)
