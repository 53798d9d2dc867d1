"""pip installs the package into clean environments, where it works away from the checkout."""
import json
import re
import runpy
import sys
from pathlib import Path

import hdf5storage
import numpy as np
import pytest
import scipy.io
from packaging.metadata import Metadata

from checkout import cached_environment, git_url
from helpers import PROJECT, call, rows

USE = """
import json, numpy, qpcp
x = numpy.ones((40, 60))
x[3, 5] += 7
print(json.dumps({
    "outlier": qpcp.pcp(x).sparse[3, 5],
    "axes": qpcp.RobustPCA().fit(x).n_components_,
    "version": qpcp.__version__,
    "maps": open("/proc/self/maps").read(),
}))
"""
# What every manylinux system has.
SYSTEM_LIBRARY = r"(ld-linux|lib(c|dl|gcc_s|m|mvec|pthread|resolv|rt|stdc\+\+|z)\.so).*"


def install(requirement, **options):
    """Installs into a new environment, checks the package and the command, and returns both."""
    prefix = Path("clean").resolve()
    call(sys.executable, "-m", "venv", "--without-pip", prefix)
    call(sys.executable, "-m", "pip", "--python", prefix / "bin/python", "install", "--no-compile",
         requirement, **options)

    used = json.loads(call(prefix / "bin/python", "-I", "-c", USE).stdout)
    assert round(used["outlier"], 4) == 7 and used["axes"] == 1
    [package] = prefix.glob("lib/*/site-packages/qpcp")
    assert package.with_name(f"qpcp-{used['version']}.dist-info").is_dir()
    assert (package / "py.typed").exists() and (package / "_core.pyi").exists()
    assert (prefix / "share/qpcp/configs/table1.json").exists()

    assert "Synthetic data" in call(prefix / "bin/qpcp", "demo").stdout
    Path("timed.json").write_text(json.dumps({"methods": ["real"], "dataset": {
        "layout": "demo", "synthetic": {"songs": 1, "seconds": 1}}}))
    assert "Share of audio" in call(prefix / "bin/qpcp", "time", "timed.json").stdout
    gains = [float(row["mean"]) for row in rows("runs/demo/summary.csv") if row["metric"] == "nsdr"]
    assert len(gains) == 6 and min(gains) > 1
    return package.parent, used


@pytest.mark.release
def test_the_wheel_is_built_from_the_sdist_and_carries_its_libraries(tmp_path):
    _, commit = git_url()
    call(PROJECT / "scripts/wheel.sh", "dist", env=cached_environment(tmp_path))
    [wheel] = Path("dist").glob("qpcp-*-cp310-abi3-manylinux*.whl")
    site, used = install(wheel)

    loaded = re.findall(r"/\S+\.so\S*", used["maps"])
    assert len({file for file in loaded if "openblas" in file}) > 1, "NumPy has its own OpenBLAS"
    for binary in [*site.glob("qpcp/_core*.so"), site / "qpcp/bin/qpcp"]:
        libraries = re.findall(r"=> (\S+)", call("ldd", binary).stdout)
        outside = {Path(file).name for file in libraries if "/qpcp.libs/" not in file}
        assert any("/qpcp.libs/libfftw3" in file for file in libraries)
        assert not [name for name in outside if not re.fullmatch(SYSTEM_LIBRARY, name)]

    carried = " ".join(file.name for file in site.glob("qpcp.libs/*"))
    assert not re.search("curl|krb5|ldap|lapack|armadillo", carried)
    hdf5storage.savemat("x.mat", {"X": np.ones((8, 7))})
    call("clean/bin/qpcp", "decompose", "x.mat", "--out", "parts")
    np.testing.assert_allclose(scipy.io.loadmat("parts/low_rank.mat")["low_rank"], 1, atol=1e-4)

    [info] = site.glob("qpcp-*.dist-info")
    metadata = Metadata.from_email((info / "METADATA").read_text())  # It validates each field.
    assert {"GPL-2.0-or-later", "LGPL-2.1-or-later"} < set(metadata.license_expression.split())
    assert all((info / "licenses" / file).is_file() for file in metadata.license_files)
    assert "`docs/tutorial.md`" in metadata.description and "](" not in metadata.description
    assert Path("clean/share/qpcp/docs/tutorial.md").exists()
    [licence] = info.glob("licenses/libfftw3*")
    assert "General Public License" in licence.read_text()
    assert commit in Path("runs/demo/run.json").read_text()


@pytest.mark.release
def test_pip_installs_from_a_git_url(tmp_path):
    url, commit = git_url()
    install(f"git+{url}@{commit}", env=cached_environment(tmp_path))
    assert commit in Path("runs/demo/run.json").read_text()


def test_links_on_the_package_page_lead_to_the_repository():
    page = runpy.run_path(PROJECT / "scripts/package_page.py")["page"]
    readme = "[a](docs/a.md#b) ![c](c.png) [d](https://example.org/d)"
    assert page(readme, "https://example.org/qpcp/") == (
        "[a](https://example.org/qpcp/blob/HEAD/docs/a.md#b) "
        "![c](https://example.org/qpcp/raw/HEAD/c.png) [d](https://example.org/d)")
