"""The shape of the project: imports, docs and the wheel."""

import ast
import os
import re
import shutil
import socket
import subprocess
import sys

import pytest

from backhaul_core.cli import main
from tools import parameters_page, validation_page
from tools.client import Client
from tools.cluster import RedisServer, job_worker, wait_until, web_workers
from tools.dashboard import FROM_CHECKOUT, ROOT, serving

WEB = {"dash", "flask", "flask_caching", "plotly", "waitress", "diskcache", "redis", "celery"}
NOT_SHIPPED = {"benchmarks", "tests", "tools"}


@pytest.mark.parametrize(
    ("package", "forbidden"),
    [
        ("backhaul_core", WEB | {"layouts", "callbacks", "app"}),
        ("layouts", {"callbacks", "app"}),
        ("callbacks", {"app"}),
    ],
)
def test_imports_run_one_way(package, forbidden):
    imported = set()
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.split(".")[0])
    assert "backhaul_core" in imported
    assert not imported & (forbidden | NOT_SHIPPED)


@pytest.mark.parametrize(
    ("page", "write"),
    [
        (parameters_page.PAGE, parameters_page.parameters_page),
        (validation_page.PAGE, validation_page.validation_page),
    ],
)
def test_a_generated_page_is_current(page, write):
    assert page.read_text(encoding="utf-8") == write(), "run `make docs`"


def test_the_readme_example_runs(capsys):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", readme, re.DOTALL).group(1))
    assert capsys.readouterr().out.startswith("True")


def test_the_worked_plan_prints_what_the_manual_says(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(ROOT / "docs" / "example", tmp_path / "example"))
    manual = (ROOT / "docs" / "site-example.md").read_text(encoding="utf-8")
    steps = re.findall(r"```sh\nbackhaul (.*?)\n```\s+```text\n(.*?)\n```", manual, re.DOTALL)
    assert len(steps) == 3
    for command, excerpts in steps:
        main(command.split())
        printed = capsys.readouterr().out
        assert [line for line in excerpts.splitlines() if line not in printed] == []


def test_a_port_in_use_is_reported_in_one_line():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        run = subprocess.run([*FROM_CHECKOUT, "--port", port], capture_output=True, text=True)
    assert run.returncode == 2
    (line,) = run.stderr.splitlines()
    assert f"cannot serve on 127.0.0.1:{port}" in line


def test_the_wheel_works_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    site = tmp_path / "site"
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", site]
    subprocess.run([*install, *tmp_path.glob("*.whl")], check=True, capture_output=True)
    assert not {"app.py", "assets", "layouts", "callbacks"} & {path.name for path in site.iterdir()}

    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    report = subprocess.check_output([site / "bin" / "backhaul", "evaluate"], **elsewhere)
    assert b"7.13 bit/s/Hz" in report
    with serving([site / "bin" / "backhaul-dashboard"], **elsewhere) as address:
        client = Client(address)
        index = client.fetch("")[1].decode()
        for asset in (ROOT / "assets").iterdir():
            assert f"assets/{asset.name}" in index
            assert client.fetch(f"assets/{asset.name}")[1] == asset.read_bytes()

    with RedisServer() as redis:
        settings = {"PYTHONPATH": str(site), "BACKHAUL_REDIS_URL": redis.url}
        installed = {"settings": settings, "module": "backhaul_dashboard", "cwd": tmp_path}
        with job_worker(**installed), web_workers(**installed) as address:
            wait_until(lambda: Client(address).health()["status"] == "ok", "the worker")
            assert Client(address).ask()["page"]["verdict"]["figures"][0][0] == "7.13"


def test_every_link_in_the_manual_leads_somewhere():
    links = [
        (page, *target.partition("#")[::2])
        for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md"))
        for target in re.findall(r"\]\((?!https:)([^)]+)\)", page.read_text(encoding="utf-8"))
    ]
    assert len(links) > 30
    for page, name, anchor in links:
        target = page.parent / (name or page.name)
        assert target.exists(), (page.name, name)
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in titles]
            assert anchor in anchors, (page.name, name, anchor)
