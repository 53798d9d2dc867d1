"""The installed tree, the Debian package, outside projects, and the benchmarks' wiring."""
import json
import os
import re
from pathlib import Path

import pytest

from checkout import git_url
from helpers import BUILD, PROJECT, call, rows

SOLVED = "rank 1, outlier 7\n"
# A copy scaled by 0.9 is in error by a tenth, which is 20 dB.
SCORED = "20.000000,'=name\n"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The option that points to an installed tree, which has been moved since."""
    folder = tmp_path_factory.mktemp("installed")
    call("cmake", "--install", BUILD, "--prefix", folder / "staging")
    return f"-DCMAKE_PREFIX_PATH={(folder / 'staging').rename(folder / 'moved')}"


def configure(*options, source=PROJECT / "tests/consumer", only_solver=False, status=0):
    """With `only_solver`, CMake sees none of the libraries that the solver can do without."""
    environment = dict(os.environ)
    if only_solver:
        search = call("pkg-config", "--variable", "pc_path", "pkg-config").stdout.strip()
        visible = Path("pkgconfig").resolve()
        visible.mkdir(exist_ok=True)
        for file in (file for folder in search.split(":") for file in Path(folder).glob("*.pc")):
            if re.search("armadillo|blas|lapack", file.name) and file.exists():
                (visible / file.name).write_bytes(file.read_bytes())
        environment["PKG_CONFIG_LIBDIR"] = str(visible)
    hidden = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}={only_solver}"
              for name in ("Boost", "CLI11", "nlohmann_json", "OpenSSL", "PNG")]
    result = call("cmake", "-S", source, "-B", "build", "-G", "Ninja", *hidden, *options,
                  env=environment, status=status)
    return result.stdout + result.stderr


def output_of(program):
    call("cmake", "--build", "build", "--parallel", 2, "--target", program)
    return call(f"build/{program}").stdout


def advised(text):
    """The Debian packages that a message asks for."""
    return set(re.search("apt-get install ([-a-z0-9 ]+)", text)[1].split())


@pytest.mark.release
def test_a_program_for_the_first_release_finds_the_installed_package(installed):
    configure(installed)
    assert output_of("score") == SCORED


@pytest.mark.release
def test_the_installed_solver_needs_only_its_own_dependencies(installed):
    configure(installed, "-DFIND_OPTIONS=REQUIRED;COMPONENTS;solver;OPTIONAL_COMPONENTS;eval",
              only_solver=True)
    assert output_of("solve") == SOLVED


@pytest.mark.release
def test_a_package_that_cannot_be_used_says_why_unless_quiet(installed):
    quiet = configure(installed, "-DFIND_OPTIONS=QUIET", only_solver=True)
    assert "Carrying on without qpcp" in quiet and "apt-get" not in quiet

    packages = advised(configure("-DFIND_OPTIONS=REQUIRED;COMPONENTS;eval", only_solver=True,
                                 status=1))
    assert {"libfftw3-dev", "libssl-dev"} <= packages
    assert not packages & {"libarmadillo-dev", "libboost-math-dev", "libpng-dev"}

    assert "no component 'solvr'" in configure("-DFIND_OPTIONS=REQUIRED;COMPONENTS;solvr", status=1)


@pytest.mark.release
def test_a_fetched_library_needs_only_its_own_dependencies():
    url, commit = git_url()
    configure(f"-DQPCP_GIT_URL={url}", f"-DQPCP_GIT_TAG={commit}", only_solver=True)
    call("cmake", "--build", "build", "--parallel", 2)
    assert call("build/solve").stdout == SOLVED
    failure = call("cmake", "--build", "build", "--target", "qpcp_eval", status=1)
    assert "libfftw3-dev" in advised(failure.stdout)

    configure()
    assert output_of("score") == SCORED


@pytest.mark.release
def test_a_build_that_lacks_libraries_names_all_their_packages():
    packages = advised(configure(source=PROJECT, only_solver=True, status=1))
    assert {"libcli11-dev", "libfftw3-dev", "libpng-dev", "libsoxr-dev", "libssl-dev"} <= packages
    assert "libarmadillo-dev" not in packages
    assert packages <= set((PROJECT / "scripts/common.sh").read_text().split())


@pytest.mark.release
def test_the_packaged_binary_runs_the_demo_away_from_the_checkout():
    call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", Path.cwd())
    [package] = Path().glob("qpcp_*.deb")
    assert re.search("libsndfile.*", call("dpkg-deb", "--field", package, "Depends").stdout)
    call("dpkg-deb", "--extract", package, "root")
    assert Path("root/usr/share/qpcp/configs/table1.json").is_file()

    assert "Synthetic data" in call("root/usr/bin/qpcp", "demo").stdout
    gains = [row for row in rows("runs/demo/summary.csv") if row["metric"] == "nsdr"]
    assert [row["method"] for row in gains[::2]] == ["real", "complex", "quaternion"]
    assert all(float(row["mean"]) > 1 for row in gains)


def test_the_benchmarks_run():
    result = call(BUILD / "qpcp_bench", "--benchmark_format=json", "--benchmark_min_time=0.001",
                  "--benchmark_filter=pcp/parts:1/seconds:2/fast:1|product/single/parts:4/gram:1")
    product, solver = json.loads(result.stdout)["benchmarks"]
    assert product["ratio"] > 0 and solver["rounds"] > 1
