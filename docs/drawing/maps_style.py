"""What every map shares: its frame, and the boats and the crab."""

from svg import BLUE, INK, MUTED, PAPER, SALMON, WIDTH, document


def framed(name: str, height: int, parts: list[str]) -> str:
    """Return a whole SVG file, with `parts` cut off at a fine frame."""
    size = f'width="{WIDTH}" height="{height}"'
    return document(
        height,
        f'<clipPath id="{name}-frame"><rect {size}/></clipPath>',
        f'<g clip-path="url(#{name}-frame)">',
        *parts,
        f'<rect {size} fill="none" stroke="{MUTED}" stroke-width="1.6"/>',
        "</g>",
    )


# Each boat heads left, with the middle of its waterline at the origin.
FINE = f'fill="none" stroke="{INK}" stroke-linecap="round" stroke-linejoin="round"'
WATERLINE = f'<path d="M-29 2h38m4 0h14M-17 5h9m4 0h20" stroke="{BLUE}" stroke-width="0.7"/>'
TROLLER = f"""
<path d="M-24-10Q-6-4 22-6L20 0H-19zM-13-6l1-9h-1.500v-1.400H2v10.400z"/>
<path d="M-10.5-14h3v3h-3zm4.4 0h3v3h-3z" fill="{PAPER}"/>
<path d="M3-6V-36M0-29h6M3-13l15-7M2-6-5-46M5-6l9-40M16-6v-6h4v6" {FINE} stroke-width="1.1"/>
<path d="M-23-10 3-35 18-20M-4-39l7 6 9-6M14-46Q20-20 30 0" {FINE} stroke-width="0.45"/>
{WATERLINE}"""
SPORT_BOAT = f"""
<path d="M-19-7Q-4-4 14-5V0H-13zM15-9h4.500v4l-1.5 1v4h-2zM2-4l1-8q2.5-2 5 0l1 8z"/>
<circle cx="5.5" cy="-16" r="2.2"/>
<path d="M-9-6l4-5h2M7-9Q14-26 25-26" {FINE} stroke-width="1.1"/>
<path d="M25-26 29 0" {FINE} stroke-width="0.45"/>
{WATERLINE}"""
NET_BOAT = f"""
<path d="M-25-9Q-10-4 12-5L11 0H-20zM-16-5l1.5-9H-16v-1.400h13V-4z"/>
<path d="M-13-13h3v3h-3zm4.4 0h3v3h-3z" fill="{PAPER}"/><circle cx="4" cy="-9" r="4"/>
<path d="M-6-15v-11m-2.5 4h5M4-13Q13-10 17 0" {FINE} stroke-width="0.9"/>
<path d="M18 0h13" {FINE} stroke-width="2.2" stroke-dasharray="0 4"/>
{WATERLINE}"""
TRAWLER = f"""
<path d="M-36-11h16l3 3H31L28 0H-30zM-20-7v-8h2l1-6H-6v6H2l1-5h4l1 5v8z"/>
<path d="M-15.5-19.500h8v2h-8zM-17-13H4v1.200h-21z" fill="{PAPER}"/>
<path d="M-10-21v-10m-2 4h4M-28-11v-12M14-8v-16l10 9M26-8l1-13h3" {FINE} stroke-width="1.2"/>
<path d="M-35-11l7-12 18-7 24 6M30-21 43 0" {FINE} stroke-width="0.45"/>
{WATERLINE}"""

# From above, a king crab shows a pair of claws and only three pairs of walking legs.
HALF_CRAB = """
<path d="M0-17 2-12 5-14 6-10 10-10 9.5-6 13.5-4 12-1 15.5 2 13 4.5 14.5 9 11 9.5
9.5 13.5 6 12.5 3 15.5 0 14H-.3V-16z"/>
<g fill="none" stroke="{colour}" stroke-linecap="round" stroke-linejoin="round">
<path d="M10-2 27-14M11 3 32-1M9 9 27 14M7-8 17-18" stroke-width="4.2"/>
<path d="M27-14 35-15 45-9M32-1 40 2 47 12M27 14 32 20 34 31M17-18 14-24" stroke-width="3"/>
<path d="M45-9q5 3 7 9M47 12q2 5 1 10M34 31q-1 5-4 8M12-27 6-31M10-24 4-27" stroke-width="1.7"/>
<path d="M14-24 10-26" stroke-width="5"/>
<path d="M17-8l-1-3M22-11l-1-4M27-14l0-4M35-15l2-3M21 1l0-4M26 0l1-4M32-1l2-4M40 2l3-1M18 11l2-3
M23 13l2-3M27 14l4-1M32 20l3 0M17-18l4-1M1.5-13l2-7" stroke-width="1"/></g>
""".replace("{colour}", SALMON)
CRAB = f"""<g fill="{SALMON}">{HALF_CRAB}<g transform="scale(-1 1)">{HALF_CRAB}</g></g>
<path d="M-8 0Q0 4 8 0M-4 3Q-5 9 0 11 5 9 4 3" fill="none" stroke="{PAPER}" stroke-width="0.7"
opacity="0.7"/>"""
