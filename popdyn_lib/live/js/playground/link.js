// The playground's text as the fragment of an address: #model=VERSION.TEXT.CHECKSUM

const LINK_VERSION = 1;
const LONGEST_LINK = 30000;

/** @param {string} bytes One to a character. The sum is Adler-32, as in zlib. */
function checksum(bytes) {
  let [a, b] = [1, 0];
  for (let i = 0; i < bytes.length; i++) {
    a = (a + bytes.charCodeAt(i)) % 65521;
    b = (b + a) % 65521;
  }
  return (b * 65536 + a).toString(16).padStart(8, "0");
}

/** @param {string} text */
export function packLink(text) {
  const bytes = Array.from(new TextEncoder().encode(text), (byte) =>
    String.fromCharCode(byte),
  ).join("");
  const packed = btoa(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `#model=${LINK_VERSION}.${packed}.${checksum(bytes)}`;
}

/**
 * @param {string} fragment
 * @returns {{text?: string, problem?: string}} Neither, if the fragment is not a model's.
 */
export function unpackLink(fragment) {
  if (!fragment.startsWith("#model")) return {};
  if (Number(/^#model=(\d+)/.exec(fragment)?.[1]) > LINK_VERSION) {
    return {
      problem: "This link comes from a newer edition of the book. Open it in that edition.",
    };
  }
  if (fragment.length > LONGEST_LINK) {
    return { problem: "This link is too long to be one of the playground's. Ask for it again." };
  }
  // A full stop or a bracket from the sentence around a link may come along with it.
  const [, packed, sum] = /^#model=1\.([\w-]*)\.([\da-f]{8})\W*$/.exec(fragment) ?? [];
  if (sum && packed.length % 4 !== 1) {
    const bytes = atob(packed.replaceAll("-", "+").replaceAll("_", "/"));
    if (checksum(bytes) === sum) {
      return { text: new TextDecoder().decode(Uint8Array.from(bytes, (c) => c.charCodeAt(0))) };
    }
  }
  return {
    problem: "This link is damaged, perhaps cut short. Copy all of it, or ask for it again.",
  };
}
