"""`&embed` in the Streamlit app. test_site.py has it on the site, inside another page."""

from playwright.sync_api import expect


def test_an_embedded_step_is_bare_and_saves_nothing(visit):
    explorer = visit("#lesson=sinr&step=2&embed", locale="en")  # a profile of its own
    expect(explorer.lesson).to_contain_text("2 of")
    expect(explorer.page.locator(".sl-top")).to_be_hidden()
    explorer.button("Answer")
    explorer.button("Show me")
    expect(explorer.lesson).to_contain_text("✓ Done")
    keys = explorer.page.evaluate("Object.keys({...localStorage, ...sessionStorage})")
    assert [key for key in keys if "sinrlab" in key] == [] and explorer.page.url.endswith("&embed")
