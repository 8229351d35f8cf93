import "reflect-metadata";
import { createPrivateKey, KeyObject, webcrypto } from "node:crypto";
import { isIP } from "node:net";
import {
  AuthorityKeyIdentifierExtension,
  BasicConstraintsExtension,
  ExtendedKeyUsage,
  ExtendedKeyUsageExtension,
  KeyUsageFlags,
  KeyUsagesExtension,
  SubjectAlternativeNameExtension,
  SubjectKeyIdentifierExtension,
  X509Certificate,
  X509CertificateGenerator,
} from "@peculiar/x509";
import { newId } from "@rigdeck/protocol";

const ALGORITHM = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" };

export interface Validity {
  notBefore: Date;
  notAfter: Date;
}

const newKeys = () => webcrypto.subtle.generateKey(ALGORITHM, true, ["sign", "verify"]);

function bundle(key: webcrypto.CryptoKey, chain: X509Certificate[]): string {
  const keyText = KeyObject.from(key).export({ type: "pkcs8", format: "pem" });
  return `${chain.map((certificate) => `${certificate.toString("pem")}\n`).join("")}${keyText}`;
}

/** A new certificate authority, as one PEM text with its key. */
export async function makeAuthority(validity: Validity): Promise<string> {
  const keys = await newKeys();
  const certificate = await X509CertificateGenerator.createSelfSigned({
    // Browsers tell authorities apart by name.
    name: `CN=Rigdeck lab ${newId()}`,
    ...validity,
    keys,
    signingAlgorithm: ALGORITHM,
    extensions: [
      new BasicConstraintsExtension(true, 0, true),
      new KeyUsagesExtension(KeyUsageFlags.keyCertSign, true),
      await SubjectKeyIdentifierExtension.create(keys.publicKey),
    ],
  });
  return bundle(keys.privateKey, [certificate]);
}

/** A server's certificate for these host names and addresses, as one PEM text with the authority's and the new key. */
export async function issue(authorityPem: string, names: string[], validity: Validity): Promise<string> {
  const authority = new X509Certificate(authorityPem);
  const authorityKey = createPrivateKey(authorityPem).export({ type: "pkcs8", format: "der" });
  const keys = await newKeys();
  const certificate = await X509CertificateGenerator.create({
    subject: "CN=Rigdeck",
    issuer: authority.subject,
    ...validity,
    publicKey: keys.publicKey,
    signingKey: await webcrypto.subtle.importKey("pkcs8", authorityKey, ALGORITHM, false, ["sign"]),
    signingAlgorithm: ALGORITHM,
    extensions: [
      new BasicConstraintsExtension(false, undefined, true),
      new KeyUsagesExtension(KeyUsageFlags.digitalSignature, true),
      // The brokers of a cluster are each other's clients.
      new ExtendedKeyUsageExtension([ExtendedKeyUsage.serverAuth, ExtendedKeyUsage.clientAuth]),
      new SubjectAlternativeNameExtension(
        names.map((value) => ({ type: isIP(value) ? "ip" : "dns", value }) as const),
      ),
      await SubjectKeyIdentifierExtension.create(keys.publicKey),
      await AuthorityKeyIdentifierExtension.create(authority.publicKey),
    ],
  });
  return bundle(keys.privateKey, [certificate, authority]);
}
