"""PAdES signatures, by pyHanko. There is no time-stamp server or revocation check, so no network is used."""

import logging
import warnings
from datetime import datetime
from io import BytesIO

from asn1crypto import keys, x509
from cryptography.hazmat.primitives import serialization
from django.utils import timezone
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.pdf_utils.writer import PageObject, PdfFileWriter
from pyhanko_certvalidator import ValidationContext
from pyhanko_certvalidator.registry import SimpleCertificateStore

from drives.errors import InputError
from reports.signing.certificates import Identity

with warnings.catch_warnings():
    warnings.filterwarnings("ignore", "DSA is deprecated")  # about an import of its own
    from pyhanko.sign import fields, signers, validation
    from pyhanko.sign.validation.settings import KeyUsageConstraints

_DER = serialization.Encoding.DER

# It logs a traceback for each fault in a file, which we report in a sentence.
logging.getLogger("pyhanko").setLevel(logging.CRITICAL)


def certificate_of(identity: Identity) -> bytes:
    return identity.certificate.public_bytes(_DER)


def seal(pdf: bytes, identity: Identity, name: str, meaning: str) -> bytes:
    """Invisibly: the page already names the signer, and a stamp's font would not be embedded."""
    key = identity.key.private_bytes(_DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    issuers = [x509.Certificate.load(one.public_bytes(_DER)) for one in identity.issuers]
    signer = signers.SimpleSigner(
        x509.Certificate.load(certificate_of(identity)),
        keys.PrivateKeyInfo.load(key),
        SimpleCertificateStore.from_certs(issuers),
    )
    approval = signers.PdfSignatureMetadata(
        field_name="Approval",
        md_algorithm="sha256",
        name=name,
        reason=meaning,
        subfilter=fields.SigSeedSubFilter.PADES,
    )
    sealed: bytes = signers.sign_pdf(IncrementalPdfFileWriter(BytesIO(pdf)), approval, signer).getvalue()
    return sealed


def is_sound(pdf: bytes, certificate: bytes, sealed_at: datetime) -> bool:
    """Whether one signature covers the whole file, and was good under that certificate when it was made."""
    found = PdfFileReader(BytesIO(pdf)).embedded_signatures
    if len(found) != 1:
        return False
    trust = ValidationContext(
        trust_roots=[x509.Certificate.load(certificate)], allow_fetching=False, moment=sealed_at
    )
    status = validation.validate_pdf_signature(
        found[0], trust, ts_validation_context=trust, key_usage_settings=KeyUsageConstraints(key_usage=None)
    )
    # `valid` alone survives a flipped byte, and `bottom_line` alone survives appended ones.
    return bool(status.bottom_line and status.coverage == validation.SignatureCoverageLevel.ENTIRE_FILE)


def check_can_seal(identity: Identity) -> None:
    """By trying, so that a certificate is refused when it is uploaded rather than when a report is approved."""
    blank, writer = BytesIO(), PdfFileWriter()
    writer.insert_page(PageObject([], media_box=(0, 0, 100, 100)))
    writer.write(blank)
    try:
        if not is_sound(
            seal(blank.getvalue(), identity, "Trial", "Trial"), certificate_of(identity), timezone.now()
        ):
            raise ValueError("the seal does not verify")
    except Exception as error:  # the libraries raise many unrelated types
        raise InputError(f"A trial with this certificate failed: {error}.") from None


def signer_certificates(pdf: bytes) -> list[bytes] | None:
    """Of a file from anywhere. None if it cannot be read."""
    try:
        return [
            one.signer_cert.dump() for one in PdfFileReader(BytesIO(pdf), strict=False).embedded_signatures
        ]
    except Exception:  # a damaged file raises many unrelated types
        return None
