"""RPCA-F0, its pitch accuracy, and the mixing by active level, beside renderings in SciPy."""
import mir_eval.melody
import numpy as np
import pytest
import qpcp
import scipy.interpolate
import scipy.signal

from helpers import karaoke

pytestmark = pytest.mark.filterwarnings("ignore:The estimates of", "ignore:No test could")


def track(magnitude, mask, rate):
    """Equations 9 to 16 of Ikemiya et al., with every transition tried."""
    f = np.linspace(0, rate / 2, len(mask))
    voice = mask * magnitude * (12200**2 * f**4 / ((f**2 + 20.6**2) * (f**2 + 12200**2) * np.sqrt(
        (f**2 + 107.7**2) * (f**2 + 737.9**2))))[:, None]
    hz = 30 * 2 ** (np.arange(1000) / 120)
    decibels = 20 * np.log10(np.maximum(voice, 1e-5 * voice.max()))
    spectra = 10 ** (scipy.interpolate.CubicSpline(f, decibels)(hz[hz < rate / 2]) / 20)
    (places,) = np.nonzero((hz >= 80) & (hz <= 720))
    salience = sum(0.86 ** (n - 1) * spectra[places + int(120 * np.log2(n))] for n in range(1, 11))
    salience *= np.abs(np.fft.fft(mask, axis=0))[(rate / 2 / hz[places]).astype(int)] ** 0.6 + 1e-9
    score = np.log(salience / salience.sum(axis=0))
    cost = 10 * np.abs(places[:, None] - places) / (150 / np.sqrt(2))
    for frame in range(1, score.shape[1]):
        score[:, frame] += (score[:, frame - 1] - cost).max(axis=1)
    path = [score[:, -1].argmax()]
    for column in score.T[-2::-1]:
        path.append((column - 1.000001 * cost[path[-1]]).argmax())
    return hz[places[path[::-1]]]


def comb(pitch, rate):
    mask = np.zeros((1025 + 20, len(pitch)))
    for frame, hz in enumerate(pitch):
        for centre in np.arange(hz, rate / 2 + 25, hz):
            low, high = (round((centre + side) * 2048 / rate) for side in (-25, 25))
            mask[low:high + 1, frame] = scipy.signal.windows.tukey(high - low + 1, 0.5)
    return mask[:1025]


@pytest.mark.parametrize("field, mask", [("real", "soft"), ("complex", "binary")])
def test_rpca_f0_is_the_papers_and_its_accuracy_is_mir_evals(test_data, field, mask):
    root, seconds = test_data / "data/MIR-1K", 2
    config = {"dataset": {"layout": "mir1k", "root": str(root), "limit": 1,
                          "excerpt": {"start": 0, "duration": seconds}},
              "methods": [{"name": "rpca-f0", "field": field, "mask": mask, "k": 1.2}],
              "solver": {"profile": "fast"}}
    (clip,) = qpcp.clips(config)
    x = qpcp.stft(np.ravel(clip.mixture), 2048, 160)
    given = np.abs(x) if field == "real" else x
    sparse = qpcp.pcp(given, 1.2, profile="fast", diagnose=False).sparse
    voice, rest = np.abs(sparse), np.abs(given - sparse)
    pitch = track(np.abs(x), voice > rest, clip.rate)
    soft = voice / (voice + rest) * comb(pitch, clip.rate)
    estimate = qpcp.istft((soft if mask == "soft" else soft > 0.5) * x, 2048, 160,
                          length=len(clip.mixture))
    truth = np.ravel(clip.sources["vocals"])

    midi = np.loadtxt(root / "PitchLabel" / f"{clip.name}.pv")[:50 * seconds - 1]
    expected = mir_eval.melody.evaluate(
        0.02 * np.arange(1, len(midi) + 1), (midi > 0) * 440 * 2 ** ((midi - 69) / 12),
        0.01 * np.arange(len(pitch)), pitch)["Raw Pitch Accuracy"]
    ours = qpcp.run(config, out="out").scores
    assert 0.1 < expected < 1 and ours["rpa"][0] == pytest.approx(100 * expected, abs=1e-5)
    assert ours["global_sdr"][0] == pytest.approx(
        10 * np.log10(np.sum(truth**2) / np.sum((truth - estimate) ** 2)), abs=0.001)


def test_non_negative_drops_the_negative_magnitudes():
    karaoke("data/Wavfile/a.wav", seed=1)

    def by_hand(mixture, rate):
        x = qpcp.stft(np.ravel(mixture), 128)
        sparse = qpcp.pcp(np.abs(x), profile="exact", diagnose=False).sparse
        assert (sparse < 0).mean() > 0.1
        voice = np.maximum(sparse, 0) * np.exp(1j * np.angle(x))
        return qpcp.istft(voice, 128, length=len(mixture))

    scores = qpcp.run({
        "dataset": {"layout": "mir1k", "root": "data"}, "stft": {"window": 128}, "k": 1,
        "protocol": {"edges": "padded"}, "refinements": ["non-negative"],
        "methods": ["real", {"name": "mine", "function": by_hand}]}, out="out").scores
    assert scores["global_sdr"][0] == pytest.approx(scores["global_sdr"][2], abs=1e-4)


def active_level(x, rate):
    zeros = np.array([0, 0.37843443673309j, 0.23388534441447j])
    poles = np.array([-0.66793268833792, -0.20640255179496 + 0.73942185906851j,
                      -0.54036889596392 + 0.45698784092898j])
    high, low = np.tan(np.pi * np.array([200, 5500]) / rate)
    for to_z, passed in [(lambda s: 2 / (1 - s * high) - 1, -1),
                         (lambda s: 2 / (s / low - 1) + 1, 1)][:1 + (rate > 14000)]:
        b, a = (np.poly(to_z(np.r_[roots, roots[1:].conj()])).real for roots in (zeros, poles))
        x = scipy.signal.lfilter(b * np.polyval(a, passed) / np.polyval(b, passed), a, x)
    u, step = x[::rate // 694], rate // 694 / rate
    pole = np.exp(-step / 0.03)
    q = scipy.signal.lfilter([(1 - pole) ** 2], np.poly([pole, pole]), np.abs(u))
    c = q.max() / 2.0 ** np.arange(1, 9)
    n = np.array([np.count_nonzero(np.convolve(q > level, np.ones(int(np.ceil(0.2 / step)) + 1))[
        :len(q)]) for level in c])
    r = 38.9 * n * c**2 / (u @ u)
    j = np.nonzero(r > 1)[0][-1]
    slope = np.log(n[j] / n[min(j + 1, 7)])
    return u @ u / n[j] * r[j] ** (slope / (slope + 2 * np.log(2)))


@pytest.mark.parametrize("rate", [8000, 16000])
def test_active_levels_are_made_equal_and_the_mixture_has_16_bits(test_data, rate):
    (clip,) = qpcp.clips({
        "dataset": {"layout": "mir1k", "root": str(test_data / "data/MIR-1K"), "limit": 1},
        "stft": {"rate": rate}, "protocol": {"mixing": "active_level", "voice_db": 15}})
    voice, music = (np.ravel(clip.sources[name]) for name in ("vocals", "accompaniment"))
    assert active_level(voice, rate) / active_level(music, rate) == pytest.approx(10**1.5, rel=1e-6)
    assert np.abs(voice + music).max() > 1
    np.testing.assert_array_equal(np.ravel(clip.mixture) * 32768,
                                  np.clip(np.round((voice + music) * 32768), -32768, 32767))
