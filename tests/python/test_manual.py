"""The examples of docs/python.md print what the page says."""

import re


def test_each_example_prints_the_text_below_it(checkout, command, tmp_path, monkeypatch, capsys):
    page = (checkout / "docs/python.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    command(*re.search(r"`almanach (init my-fund.*?)`", page)[1].split())
    monkeypatch.chdir("my-fund")
    examples, answers = (re.findall(rf"```{kind}\n(.*?)```", page, re.DOTALL) for kind in ("python", "text"))
    assert examples
    names = {}
    for example, answer in zip(examples, answers, strict=True):
        exec(example, names)
        assert capsys.readouterr().out == answer
