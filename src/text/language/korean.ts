/** The keys that type each final consonant, from U+11A8 on, as initial consonants. */
const FINALS = 'ㄱ ㄲ ㄱㅅ ㄴ ㄴㅈ ㄴㅎ ㄷ ㄹ ㄹㄱ ㄹㅁ ㄹㅂ ㄹㅅ ㄹㅌ ㄹㅍ ㄹㅎ ㅁ ㅂ ㅂㅅ ㅅ ㅆ ㅇ ㅈ ㅊ ㅋ ㅌ ㅍ ㅎ'
  .normalize('NFKD')
  .split(' ');

/** The vowels that take two keys. */
const VOWELS = new Map(
  'ㅘㅗㅏ ㅙㅗㅐ ㅚㅗㅣ ㅝㅜㅓ ㅞㅜㅔ ㅟㅜㅣ ㅢㅡㅣ'
    .normalize('NFKD')
    .split(' ')
    .map((letters) => [letters.charAt(0), letters.slice(1)]),
);

export function isHangul(word: string): boolean {
  return /[\u1100-\u11ff\uac00-\ud7a3]/.test(word);
}

/** The keys that type a word. Every state on the way to it, such as 갑 for 가방, is a start of them. */
export function keystrokesOf(word: string): string {
  return word
    .normalize('NFD')
    .replace(
      /[\u116a-\u1174\u11a8-\u11c2]/g,
      (jamo) => FINALS[jamo.charCodeAt(0) - 0x11a8] ?? VOWELS.get(jamo) ?? jamo,
    );
}
