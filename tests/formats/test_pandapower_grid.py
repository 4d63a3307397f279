"""A pandapower network as a grid, against pandapower's own DC load flow."""

import numpy as np
import pandapower
import pandapower.networks
import pytest

from tests.helpers.support import run
from xlreli import load_table
from xlreli.errors import InputError
from xlreli.formats.grid import Grid
from xlreli.studies.adequacy import read_case
from xlreli.studies.sources import read_table

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

TYPES = [["type", "q", "failure_rate", "repair_h"], ["generator", 0.05], ["sgen", 0.5], ["branch", None, 0.01, 10]]


def saved(net, path):
    (pandapower.to_json if path.suffix == ".json" else pandapower.to_excel)(net, str(path))
    return str(path)


def without_wards():
    net = pandapower.networks.example_multivoltage()
    net.xward["in_service"] = False
    net.trafo["tap_pos"] = 1
    return net


@pytest.mark.parametrize(
    ("make", "name"), [(pandapower.networks.case24_ieee_rts, "net.xlsx"), (without_wards, "net.json")]
)
def test_the_flows_are_those_of_pandapower(tmp_path, make, name):
    path = saved(net := make(), tmp_path / name)
    tables = (read_table(path, part, types=Grid(TYPES)) for part in ("branches", "units", "loads"))
    system = read_case(*tables, None, None)[0].system
    pandapower.rundcpp(net, trafo_model="pi", numba=False)
    injected = np.zeros(len(system.buses))
    for unit in system.generators:
        title, index = unit.name.split()
        injected[unit.bus] += net[f"res_{title}"].p_mw[int(index)]
    for demand in system.demands:
        injected[demand.bus] -= demand.load_mw
    incidence = np.zeros((len(system.branches), len(system.buses)))
    for row, branch in zip(incidence, system.branches, strict=True):
        row[[branch.start, branch.end]] = 1, -1
    weighted = incidence / np.array([branch.reactance for branch in system.branches])[:, None]
    flows = weighted @ np.linalg.lstsq(incidence.T @ weighted, injected)[0]
    lines = {branch.name: (flow, branch) for branch, flow in zip(system.branches, flows, strict=True)}
    for index, result in net.res_line[net.res_line.p_from_mw.abs() > 1e-9].iterrows():
        flow, branch = lines[f"line {index}"]
        assert flow * net.line.parallel[index] == pytest.approx(result.p_from_mw, rel=1e-6)
        # pandapower finds the current from the voltage, which it keeps at a generator's set point
        loading = result.loading_percent * min(result.vm_from_pu, result.vm_to_pu)
        assert 100 * abs(flow) / branch.capacity_mw == pytest.approx(loading, rel=1e-6)


def test_a_rate_is_per_km_and_an_sgen_takes_no_generators_rate(tmp_path):
    net = pandapower.create_empty_network()
    a, b = pandapower.create_buses(net, 2, 20)
    pandapower.create_ext_grid(net, a)
    pandapower.create_line(net, a, b, 3, "NAYY 4x50 SE")
    pandapower.create_load(net, b, 1)
    pandapower.create_sgen(net, b, 0.5)
    path = saved(net, tmp_path / "net.json")
    assert load_table(f"{path}!branches", types=TYPES)[1][-2:] == pytest.approx([0.03, 10])
    with pytest.raises(InputError, match="sgen 0: the table of types has no row"):
        load_table(f"{path}!units", types=TYPES[:2])


def test_convert_writes_a_grid_only_if_asked(tmp_path):
    path = saved(pandapower.networks.case9(), tmp_path / "net.json")
    for options in ([], ["--grid"]):
        assert run("convert", path, *options).returncode == 0
    assert "kind" in load_table(tmp_path / "net_scheme.xlsx")[0]
    assert [row[0] for row in load_table(tmp_path / "net_grid.xlsx")[1:4]] == ["gen 0", "gen 1", "ext_grid 0"]
