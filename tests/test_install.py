"""The installed tree, the Debian package, outside projects, and the benchmarks' wiring."""
import json
import re
from pathlib import Path

import pytest

from helpers import BUILD, PROJECT, call, rows


def consumer_output(*options):
    call("cmake", "-S", PROJECT / "tests/consumer", "-B", "consumer", "-G", "Ninja", *options)
    call("cmake", "--build", "consumer", "--target", "consumer")
    return call("consumer/consumer").stdout


def test_an_outside_project_finds_the_installed_package():
    call("cmake", "--install", BUILD, "--prefix", "staging")
    prefix = Path("staging").rename("moved").resolve()
    assert consumer_output(f"-DCMAKE_PREFIX_PATH={prefix}") == "rank 1, outlier 7\n"


def test_an_outside_project_fetches_the_repository():
    if not (PROJECT / ".git").exists():
        pytest.skip("this is not a git checkout")
    commit = call("git", "-C", PROJECT, "rev-parse", "HEAD").stdout.strip()
    assert consumer_output(f"-DQPCP_GIT_URL={PROJECT.as_uri()}",
                           f"-DQPCP_GIT_TAG={commit}") == "rank 1, outlier 7\n"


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
                  "--benchmark_filter=pcp/parts:1/seconds:2/fast:1|gemm/single")
    gemm, solver = json.loads(result.stdout)["benchmarks"]
    assert gemm["flops"] > 0 and solver["rounds"] > 1
