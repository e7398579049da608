/** How well a word fits a language, from -1 to 1 for each of its bytes outside ASCII. */
type Fit = (word: string, encode: (text: string) => Buffer) => number;

const LETTER = /\p{L}/u;
const ASCII_LETTER = /[a-z]/i;
/** Western text has these in names such as Škoda, where they speak neither for nor against it. */
const LOAN_LETTERS = "šž";
const SIGNS_BESIDE_WORDS = "€£¥¢°µ±²³¼½¾×÷§©®™«»„“”‚‘•…¿¡ºª№‰Ø";
const SIGNS_INSIDE_WORDS = "’´–—·\u00a0\u00ad";
/** Signs in places where their bytes are more likely a Central European letter. */
const MISPLACED_SIGN = /[^m\d ]³|³\p{L}|[£¥¼¾ª]\p{Ll}|\p{Ll}[£¥¼¾¿¡]|(?!n)\p{Ll}º|[¿¡]\p{Ll}|(?<![Nn\d])º\p{L}/u;
const CAPITAL_INSIDE = /\p{Ll}(?![A-Z])\p{Lu}|(?![a-z])\p{Ll}\p{Lu}|\p{Lu}(?![A-Z])\p{Lu}\p{Ll}/u;

function signFit(word: string, at: number): number {
  const sign = word[at] ?? "";
  const [before = "", after = ""] = [word[at - 1], word[at + 1]];
  if (SIGNS_INSIDE_WORDS.includes(sign)) return before > "\x7f" && after > "\x7f" ? 0 : 0.95;
  if (!SIGNS_BESIDE_WORDS.includes(sign) || (LETTER.test(before) && LETTER.test(after))) return -1;
  return before > "\x7f" || after > "\x7f" || MISPLACED_SIGN.test(before + sign + after) ? 0.3 : 0.95;
}

function singleByteFit(word: string, letterFit: (letter: string) => number): number {
  let total = 0;
  for (let at = 0; at < word.length; at++) {
    const character = word[at] ?? "";
    if (character <= "\x7f") continue;
    const isLetter = /[\p{L}\p{M}]/u.test(character) && !"µºª".includes(character);
    total += isLetter ? letterFit(character === "İ" ? "ı" : character.toLowerCase()) : signFit(word, at);
  }
  return total;
}

/** A language in Latin script, by its letters beyond ASCII and the spellings that it does not have. */
function latin(letters: string, unlikely?: RegExp): Fit {
  return (word) => {
    const isOdd =
      CAPITAL_INSIDE.test(word.replaceAll("ß", "")) ||
      unlikely?.test(word.toLowerCase()) ||
      (word.length > 2 && !/[\0-\x7f]/.test(word));
    return singleByteFit(word, (letter) =>
      letters.includes(letter) && !isOdd ? 1 : LOAN_LETTERS.includes(letter) ? 0 : -0.7,
    );
  };
}

/** A language with a script of its own, by its most frequent letters. */
function alphabet(frequent: string, unlikely?: RegExp): Fit {
  return (word) => {
    const isMixed = /[a-z](?![a-z])\p{L}|(?![a-z])\p{L}[a-z]/iu.test(word);
    const isOdd = isMixed || CAPITAL_INSIDE.test(word) || unlikely?.test(word);
    const weight = word === word.toUpperCase() && word !== word.toLowerCase() ? 0.85 : 1;
    return singleByteFit(word, (letter) => (isOdd ? -0.5 : weight * (frequent.includes(letter) ? 1 : 0.4)));
  };
}

/** A language of two-byte characters, by its frequent ones and the code range of the ordinary ones. */
function ideographic(frequent: RegExp, [first, last]: [number, number], lowestTrail: number): Fit {
  return (word, encode) => {
    let total = 0;
    for (let at = 0; at < word.length; at++) {
      const character = word[at] ?? "";
      if (character <= "\x7f") continue;
      const bytes = encode(character);
      const [lead = 0, trail = 0] = bytes;
      const isOrdinary = lead >= first && lead <= last && trail >= lowestTrail;
      const isSign = /[\u3000-\u301f\uff01-\uff9f℃※○●△→]/.test(character);
      const fit = frequent.test(character) ? 1 : isOrdinary ? 0.6 : isSign ? 0.45 : -0.3;
      const neighbours = [word[at - 1], word[at + 1]].filter((other = "") => ASCII_LETTER.test(other)).length;
      total += (fit - neighbours * 0.3) * bytes.filter((byte) => byte >= 0x80).length;
    }
    return total;
  };
}

const KOREAN =
  /[가각간감강개객거건검것게격결경계고공과관교구국규그금급기길김나날남내너년는능니다단담당대더데도동되된됨두드들등디라락란래량러력렬로록료류률르를름리립마만말매면명모목무문물미민박반발방배번법변별보복본볼부분불비사산삼상색생서석선설성세소속손송수순스습시식신실심아안않압야약양어업없었에여역연열영예오온완외요용우운울원월위유육윤율은을음의이인일임입있자작장재저적전절점접정제조종주준중지진질차착창책처천철청체총최추출치코크타태터통트특파판팀평포표품프필하한할함합항해했행험현형호화확환황회후희]/;
const CHINESE =
  /[一丁七万三上下不与业东两个中为主么义之也了事二于五些交产京人仓从他代以们件价任份会传但位低体何作你使供保信修值停元入全公关其内军冲出分划列刘则利别到制前力功加务动包化北区十华单南厂压原去发受可台号司各合同名后向员和品商喷器四回因国图在地场址型城基处备外多大天头女好如姓子字存学安完定实客家容对小少就山州工已市师常平年并广序库应度建开异式张当录形得心态性总情想意成我或户所手批技报换据接描提操收放故数文料新方无日时明是更最月有期本机李材条来杨果查标样格检次正每比气水没法注流测海涂深温点焊然物状王现班理生用由电男的目相省看知码种科称程等第类系级纹线组经结统缺编置者而能自良行表被装裂西要见规计订记设说请调质购费赵路车过运还这进述通道那部都配采里重量金钉钢销长门问间陈陷障零需面项题验高螺]/;
const TRADITIONAL_CHINESE =
  /[一三上不中了人以件作來個們價備公出分到北台司名和品單國在地型大姓客工市年度我戶數料日是時會有期格機檢為生產用的稱程編線號製規註設說這部量電驗]/;
const JAPANESE =
  /[ぁ-んァ-ヶー一上下不中京人付会佐作価備入内出分加単原合名品商在報場大定容山工年庫担数料日時月本東査格検業機氏溶理生産田番当発社程立組考者良藤行製号部量金鈴木阪高]/;

export interface CodePage {
  encoding: string;
  /** Below 1 for a rarer code page, so that the commoner one wins when both fit. */
  weight: number;
  languages: Fit[];
}

export const CODE_PAGES: CodePage[] = [
  {
    encoding: "windows-1252",
    weight: 1,
    languages: [
      latin("äöüßé"),
      latin("àâçéèêëîïôùûüœ", /^è\p{L}|è[aeiouyk]|û(?![lmnrt]|ch)|ù\p{L}|ê(?![a-z])|^î[^l]|[^aeiouéç]ï/u),
      latin("áéíóúüñ", /ñ(?![aeiouáéíóú])/),
      latin("áàâãçéêíóôõú", /õ(?!e)|ã(?![oes]|$)|\p{L}{3}[^hm]ã$|[^cçv]ê(?![a-z])/u),
      latin("àèéìòù", /[àèìòù]\p{L}/u),
      latin("áéíóúðþæö", /^ð|(?<!^)þ|æ$|[çüý]|[^aeiouáéíóúæörg]ð/),
      latin("åäöæøé", /ø[aeiou]\p{L}*[^\0-\x7f]|[^aeiouæøå]æ$/u),
    ],
  },
  { encoding: "cp949", weight: 0.98, languages: [ideographic(KOREAN, [0xb0, 0xc8], 0xa1)] },
  { encoding: "shift_jis", weight: 0.97, languages: [ideographic(JAPANESE, [0x88, 0x98], 0x40)] },
  { encoding: "gbk", weight: 0.97, languages: [ideographic(CHINESE, [0xb0, 0xd7], 0xa1)] },
  {
    encoding: "windows-1250",
    weight: 0.9,
    languages: [latin("áčďéěíňóřšťúůýž"), latin("ąćęłńóśźż"), latin("áéíóöőúüű"), latin("áäčďéíľĺňóôŕšťúýž")].concat(
      latin("čćđšž"),
      latin("ăâîşţ"),
    ),
  },
  {
    encoding: "windows-1251",
    weight: 0.95,
    languages: [
      alphabet(
        "оеаинтсрвлкмдпуяыьгзбчйі",
        /^[ьыъ]|[аеиоуыэюя][ьыъ]|(?:^|[^аеёиоуыэюяіїє])й|[бвгджзклмнпрстфхцчшщ]{5}/i,
      ),
    ],
  },
  { encoding: "windows-1254", weight: 0.89, languages: [latin("çğıöşüâ")] },
  { encoding: "windows-1257", weight: 0.85, languages: [latin("ąčęėįšųūž"), latin("āčēģīķļņšūž"), latin("äõöüšž")] },
  {
    encoding: "windows-1253",
    weight: 0.9,
    languages: [alphabet("αοιετσνηυρπκμλςωάέήίόύγδ", /ς\p{L}|σ$|^[α-ω]{5,}$/u)],
  },
  { encoding: "windows-1255", weight: 0.85, languages: [alphabet("יוהמלארתבשנםעדחקכפ", /[םןץףך]\p{L}/u)] },
  { encoding: "windows-1256", weight: 0.85, languages: [alphabet("اليمونرتبةعدسفهكقأحج", /ة\p{L}/u)] },
  { encoding: "windows-874", weight: 0.7, languages: [alphabet("านรอก่เง้มัยลวีดทิสตะปบคหแพขจใไ์ืชุู็โ")] },
  { encoding: "big5", weight: 0.85, languages: [ideographic(TRADITIONAL_CHINESE, [0xa4, 0xc6], 0x40)] },
  { encoding: "euc-jp", weight: 0.85, languages: [ideographic(JAPANESE, [0xb0, 0xcf], 0xa1)] },
];
