"""Places as they are pasted from other programs."""

import pytest

from backhaul_core import ScenarioError
from backhaul_core.terrain.coordinates import read_coordinates

HILL = (47.4, 8.88)  # 47° 24′ 00″ N, 8° 52′ 48″ E; UTM 32T 490945 5249623
GOOGLE = "https://www.google.com/maps"


@pytest.mark.parametrize(
    "text",
    [
        f"{GOOGLE}/@47.4,8.88,15z",
        f"{GOOGLE}/@47.4,8.88,1523m/data=!3m1!1e3?entry=ttu",
        f"{GOOGLE}/place/Hill/@47.1,8.1,12z/data=!4m6!3m5!1s0x1:0x2!8m2!3d47.4!4d8.88!16s",
        f"{GOOGLE}/place/47%C2%B024'00.0%22N+8%C2%B052'48.0%22E/@47.1,8.1,12z",
        f"{GOOGLE}/search/47.4,+8.88?entry=tts",
        f"{GOOGLE}/search/?api=1&query=47.4%2C8.88",
        "maps.google.com/?q=47.4,8.88&ll=47,8",
        "https://maps.apple.com/?ll=47.4,8.88&q=Pin",
        "https://www.openstreetmap.org/#map=15/47.4000/8.8800&layers=C",
        "https://www.openstreetmap.org/?mlat=47.4&mlon=8.88#map=12/47.1/8.1",
        "geo:47.4,8.88",
        "GEO:47.4,8.88,512;u=35",
        "geo:47.4,8.88?z=15",
        "geo:0,0?q=47.4,8.88(Mast%201)",
        "32T 490945 5249623",
        "32 N 490945.24mE 5249623.2mN",
        "UTM zone 32 north, E 490945, N 5249623",
        "32T MT 90945 49623",
        "32tmt9094549623",
        "47d24m00sN 8d52m48sE",
        "47d 24m 00s N, 008d 52m 48s E",
        "N47d24m00s E8d52m48s",
        "47d24'00\"N 8d52'48\"E",
        "47d24mN 8d52.8mE",
        "N472400 E0085248",
        "N4724.00E00852.80",
        "47°24′00″N 8°52′48″E\ufeff / \ufeff47.400°N 8.880°E",
        "Coordinates: 47°24′N 8°53′E\ufeff / \ufeff47.400°N 8.880°E\ufeff / 47.400; 8.880",
        "\u200e47.4,\u200b 8.88\u202c",
        "47.4 / 8.88",
        "https://yandex.ru/maps/?ll=8.88%2C47.4&z=12",
        "https://yandex.com.tr/harita/?ll=8.1%2C47.1&whatshere%5Bpoint%5D=8.88%2C47.4",
        "yandex.com/maps/?ll=8.1,47.1&pt=8.88,47.4,pm2rdm",
        "https://www.google.co.uk/maps/@47.4,8.88,15z",
        "https://www.bing.com/maps?cp=47.4~8.88",
        "https://maps.example/?lon=8.88&lat=47.4",
        "47.4,8.88,450",
        "47.4 8.88 -12.5 m",
        "lon=8.88 lat=47.4",
        "Longitude: 8° 52′ 48″, Latitude: 47° 24′ 00″",
        '{"lng": 8.88, "lat": 47.4}',
        '{"lat": 47.4, "lng": 8.88}',
        "POINT(8.88 47.4)",
        "SRID=4326;Point Z (8.88 47.4 450)",
        '{"type": "Point", "coordinates": [8.88, 47.4]}',
        '{"geometry": {"coordinates": [8.88, 47.4, 450], "type": "Point"}}',
        "<coordinates>8.88,47.4,0</coordinates>",
        "47.4 8.88 [EPSG:4326]",
        "EPSG:4326: 47.4, 8.88",
        "[47.4, 8.88]",  # as released
    ],
)
def test_every_notation_gives_the_same_place(text):
    assert read_coordinates(text) == pytest.approx(HILL, abs=1e-5)


@pytest.mark.parametrize(
    ("text", "place"),
    [
        # A zone's central meridian is at 500,000 m, and 45° is 4,982,950 m from the equator.
        ("19G 500000 5017050", (-45, -69)),
        ("19 south 500000 5017050", (-45, -69)),
        ("19S 500000 5017050", (-45, -69)),  # too far north for band S
        ("31NEA0000000000", (0, 3)),
        ("31N EA 000 000", (0.00045, 3.00045)),  # the middle of a 100 m square
        ("33d30m00sS 70d30m00sW", (-33.5, -70.5)),
        ("33d30m00S, 70d30m00W", (-33.5, -70.5)),
        ("[151.2, -33.9]", (-33.9, 151.2)),  # no latitude is 151°
        ("POINT (-70.5 -33.5)", (-33.5, -70.5)),
        ("S333000 W0703000", (-33.5, -70.5)),
        (f"{GOOGLE}/@-33.5,-70.5,9z", (-33.5, -70.5)),
    ],
)
def test_other_hemispheres(text, place):
    assert read_coordinates(text) == pytest.approx(place, abs=1e-5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("https://maps.app.goo.gl/AbC123", "never followed"),
        ("https://osm.org/go/0C1Z", "never followed"),
        ("geo:0,0?q=Main+Street+12", "never followed"),
        ("geo:47.4,8.88;crs=Moon-2011", "never followed"),
        (f"{GOOGLE}/dir/47.1,8.1/47.4,8.88/@47.2,8.5,10z", "is a route"),
        (f"{GOOGLE}/@147.4,8.88,15z", "latitude from -90 to 90"),
        ("https://maps.example/?center=8.88,47.4", "longitude first"),
        ("https://yandex.ru/maps/?ll=8,47&rtext=47.1,8.1~47.4,8.88", "is a route"),
        ("https://yandex.ru/maps/-/CDabc", "never followed"),
        ("[8.88, 47.4, 450]", "Enter 47.4, 8.88 if this is GeoJSON"),
        ("47.4 8.88 [EPSG:4230]", "not EPSG:4230"),
        ("SRID=3857;POINT(8.88 47.4)", "not EPSG:3857"),
        ("47,4,8", "a latitude and a longitude"),
        ("11S 400000 3760000", '"11 north" or "11 south"'),
        ("32U 490945 4249623", "lies in its band"),
        ("61T 490945 5249623", "zone from 1 to 60"),
        ("32T MT 909 49623", "6, 8 or 10 digits"),
        ("32T MT 90 49", "6, 8 or 10 digits"),
        ("32T AT 90945 49623", "square that exists"),
        ("47°24′N 8°53′E / 12.4°N 8.88°E", "a latitude and a longitude"),
    ],
)
def test_what_is_not_one_place_is_refused(text, words):
    with pytest.raises(ScenarioError, match=words):
        read_coordinates(text)
