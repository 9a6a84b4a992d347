"""The explorer on a user's algorithm, while its file is being edited."""

from playwright.sync_api import expect

import sinrlab
from driver import Server
from sinrlab import Instance, Settings


def test_saving_the_file_reruns_it_and_trouble_leaves_the_drawing(visit, tmp_path):
    links = Instance([(0, 0), (30, 0), (0, 60)], [(10, 0), (35, 0), (9, 60)], ids="abc")
    sinrlab.write(links.replace(settings=Settings(beta=4, time_limit=1)), tmp_path / "links.json")
    file = tmp_path / "mine.py"

    def save(body):
        file.write_text(f"def schedule(x, step):\n    {body}\n")

    save("return [[link] for link in x.ids]")
    with Server(tmp_path / "links.json", "--algorithm", f"{file}:schedule") as server:
        explorer = visit(at=server)
        notices = explorer.page.locator(".sl-notices")
        expect(explorer.verdict).to_contain_text("3 slots, every link heard")
        save("return x.nothing")
        expect(notices).to_contain_text("mine.py, line 2, in schedule: AttributeError")
        save("while True: pass")
        expect(notices).to_contain_text("still running after 1 s")
        explorer.expect_links(3)
        save("step('Because.', 'a', 0); return [['a', 'c'], ['b']]")
        expect(explorer.verdict).to_contain_text("2 slots, every link heard")
        expect(explorer.page.locator(".sl-chips")).to_contain_text("1 link changed from the last version")
        explorer.page.reload()
        expect(explorer.verdict).to_contain_text("2 slots, every link heard")
        explorer.button("Steps")
        explorer.press("ArrowRight")
        expect(explorer.page.locator(".sl-story")).to_have_text("Because.")
        assert "Traceback" not in server.log
