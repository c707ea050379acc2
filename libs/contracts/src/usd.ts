/** An exact amount of money, in units of 10⁻¹² USD: one token at $0.000001 per million. */
export type Usd = bigint;

const DECIMALS = 12;
const DECIMAL = /^(-?)(\d+)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;

/** Reads a decimal as it is written (a number, a string or a Prisma `Decimal`), to the nearest unit. */
export function parseUsd(amount: number | string | { toString(): string }): Usd {
  const [, sign, whole, fraction = '', exponent = '0'] = DECIMAL.exec(amount.toString()) ?? [];
  if (whole === undefined) throw new RangeError('An amount of money must be a decimal number.');

  const digits = BigInt(whole + fraction);
  const shift = DECIMALS + Number(exponent) - fraction.length;
  const scale = 10n ** BigInt(Math.abs(shift));
  const units = shift >= 0 ? digits * scale : (digits + scale / 2n) / scale;
  return sign ? -units : units;
}

/** The exact decimal, as it travels in JSON and into PostgreSQL. */
export function formatUsd(amount: Usd): string {
  const digits = (amount < 0n ? -amount : amount).toString().padStart(DECIMALS + 1, '0');
  const fraction = digits.slice(-DECIMALS).replace(/0+$/, '');
  return `${amount < 0n ? '-' : ''}${digits.slice(0, -DECIMALS)}${fraction && `.${fraction}`}`;
}
