"""Phone numbers, mail addresses, and the emergency number where someone lives."""

import re
import tomllib
import unicodedata
from functools import cache

import phonenumbers
from babel.core import get_global

import templates
from bot.wording import Words, listed

# Wider than the standard: old Japanese carrier addresses have two dots together, or one before the @.
_MAIL = re.compile(r"[a-z0-9.!#$%&'*+/=?^_`{|}~-]{1,64}@[a-z0-9-]+(\.[a-z0-9-]+)*")


class BadAddress(ValueError):
    pass


def phone_number(text: str, region: str, zone: str = "") -> str:
    """In E.164, so that one phone has one spelling."""
    plain = "".join(c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf")
    plain = re.sub(r"^[=\"' ]+|[\" ]+$", "", plain)
    plain = re.sub(r"^(\d{8,})\.0$", r"\1", plain)
    if re.search(r"\d[eE]\+?\d", plain):
        raise BadAddress(f'a spreadsheet has rounded the phone number to "{text}"; format the column as text')
    if re.search(r"[^\W\d]", plain):
        raise BadAddress(f'"{text}" is not a phone number')
    if not region and not plain.startswith(("+", "(+")):
        plain = _with_lost_plus(plain, zone)
    try:
        number = phonenumbers.parse(plain, region or None)
    except phonenumbers.NumberParseException:
        raise BadAddress(f'"{text}" is not a phone number') from None
    if phonenumbers.is_possible_number_with_reason(number) != phonenumbers.ValidationResult.IS_POSSIBLE:
        raise BadAddress(f'the phone number "{text}" has too few or too many digits')
    return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)


def _with_lost_plus(digits: str, zone: str) -> str:
    """Spreadsheets drop the +. It is put back only where the country code is that of her time zone."""
    code = phonenumbers.country_code_for_region(country_of_zone(zone) or "ZZ")
    if digits.startswith("00") or (code and re.fullmatch(rf"{code}\d{{9,}}", digits)):
        return "+" + digits.removeprefix("00")
    raise BadAddress(f'the phone number "{digits}" has no country code; add it, or set TELECARE_REGION')


def mail_address(text: str) -> str:
    address = unicodedata.normalize("NFKC", text).strip().lower().removeprefix("mailto:")
    if not _MAIL.fullmatch(address):
        raise BadAddress(f'"{text}" is not a mail address')
    return address


def country_of_zone(zone: str) -> str:
    country = get_global("zone_territories").get(get_global("zone_aliases").get(zone, zone), "")
    # ZZ stands for no country, as with UTC.
    return country if country.isalpha() and country != "ZZ" else ""


def country_of_phone(phone: str) -> str:
    try:
        number = phonenumbers.parse(phone)
    except phonenumbers.NumberParseException:
        return ""
    main = phonenumbers.region_code_for_country_code(number.country_code or 0)
    return phonenumbers.region_code_for_number(number) or main


def emergency_number(phone: str, zone: str, region: str) -> Words:
    """Both numbers, where her phone is of one country and her time zone of another."""
    countries = list(filter(None, (country_of_zone(zone), country_of_phone(phone)))) or [region]
    return listed(list(dict.fromkeys(_ambulances().get(country, "112") for country in countries)), "or")


@cache
def _ambulances() -> dict[str, str]:
    numbers = tomllib.loads((templates.FOLDER / "emergency-numbers.toml").read_text(encoding="utf-8"))
    return {country: number for number, countries in numbers.items() for country in countries}
