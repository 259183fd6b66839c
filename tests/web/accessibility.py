"""What axe-core finds wrong with the page that a browser shows."""

from axe_playwright_python.sync_playwright import Axe

LOOKS = [(width, scheme) for width in (1280, 360) for scheme in ("light", "dark")]


def faults(page, width, scheme):
    """Its violations, with everything unfolded that lies in the flow of the page."""
    page.set_viewport_size({"width": width, "height": 800})
    page.emulate_media(color_scheme=scheme)
    page.evaluate("document.querySelectorAll('details:not(.menu)').forEach(d => d.open = true)")
    violations = Axe().run(page).response["violations"]
    found = [f"{each['id']}: {each['nodes'][0]['html'][:150]}" for each in violations]
    is_too_wide = page.evaluate("document.documentElement.scrollWidth") > width
    return found + ["the page scrolls sideways"] * is_too_wide
