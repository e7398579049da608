import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { read, records } from "./support.ts";

const name = "a.csv";
const table = (values) => `id,name\r\n${values.map((value, index) => `${index},${value}\r\n`).join("")}`;
const namesIn = async (bytes, options) => (await records(bytes, { name, ...options })).map((row) => row.name);

test.each([
  ["windows-1252", "Müller"],
  ["windows-1252", "café"],
  ["windows-1252", "Größe|Maß"],
  ["windows-1252", "Søren|crème|José|François|Núñez"],
  ["windows-1252", "AÇÃO|São Paulo|informações"],
  ["windows-1252", "it’s 5 €|“fine” – 20 °C"],
  ["windows-1252", "£40"],
  ["windows-1252", "3 m³"],
  ["windows-1250", "był|żona"],
  ["windows-1252", "12 µm|Ø 8|3 m²"],
  ["windows-1252", "città|però|più"],
  ["windows-1252", "Åsa|Malmö|blåbær"],
  ["windows-1252", "ÉTÉ|à côté"],
  ["windows-1250", "Dvořák|Plzeň|Černý"],
  ["windows-1250", "město|příliš"],
  ["windows-1250", "Łódź|Wałęsa"],
  ["windows-1250", "Győr|tűzoltó|Kőszeg"],
  ["windows-1250", "Etichetă|Coloană"],
  ["windows-1252", "amanhã|irmã"],
  ["windows-1252", "Señal|nº 5"],
  ["windows-1252", "Þór|Guðrún"],
  ["windows-874", "กรุงเทพ|โรงงาน"],
  ["cp949", "창 내용 영역"],
  ["gbk", "位图|焊接不良"],
  ["windows-1250", "Čačak|Kovačić"],
  ["windows-1251", "Москва"],
  ["windows-1251", "болт|гайка|Иванов"],
  ["windows-1251", "СКЛАД|ЦЕХ 2"],
  ["windows-1251", "Київ|Львів"],
  ["windows-1253", "Αθήνα|βίδα|παξιμάδι"],
  ["windows-1254", "İstanbul|Yılmaz|Şişli|Ağrı"],
  ["windows-1255", "שלום|ירושלים"],
  ["windows-1256", "القاهرة|مصنع"],
  ["cp949", "용접"],
  ["cp949", "김철수|서울"],
  ["cp949", "A라인|볼트 M6|똠방각하"],
  ["cp949", "너트|와셔|스프링"],
  ["shift_jis", "東京"],
  ["shift_jis", "ねじ|ボルト|溶接ソ表"],
  ["shift_jis", "ﾎﾞﾙﾄ|ﾅｯﾄ|山田"],
  ["gbk", "北京"],
  ["gbk", "螺栓|螺母|垫圈"],
  ["gbk", "张三|李四|焊接不良"],
  ["big5", "台北|產品編號|檢驗"],
  ["euc-jp", "ねじの検査|東京"],
])("finds %s in %s, and says so", async (encoding, joined) => {
  const values = joined.split("|");
  const result = await read(iconv.encode(table(values), encoding), { name, sizes: [3] });
  expect(result.texts.map((text) => JSON.parse(text).name)).toEqual(values);
  expect(result.codes).toEqual(["ENCODING_GUESSED"]);
});

test.each(["utf-8", "utf-16le", "utf-16be", "utf-32le"])(
  "reads %s with a mark, in pieces of one byte",
  async (encoding) => {
    const values = ["größe", "용접 🔧"];
    expect(await namesIn(iconv.encode(`\ufeff${table(values)}`, encoding), { sizes: [1] })).toEqual(values);
  },
);

test.each(["utf-16le", "utf-16be"])("reads %s without a mark, even when little of it is ASCII", async (encoding) => {
  const values = ["가공 부위에균열이발견되었습니다".repeat(3), "一".repeat(40)];
  expect(await namesIn(iconv.encode(table(values), encoding))).toEqual(values);
  expect(await records(iconv.encode("名前\n山田太郎\n", encoding), { name })).toEqual([{ 名前: "山田太郎" }]);
  expect((await read(iconv.encode('{"a":1}', encoding), { format: "jsonl", strictLines: true })).texts).toEqual([
    '{"a":1}',
  ]);
});

test("the encoding is settled at the first byte beyond ASCII, however deep", async () => {
  const values = [...Array(9000).fill("x".repeat(400)), "Prüfer"];
  const { texts, detected } = await read(iconv.encode(table(values), "windows-1252"), { name });
  expect([texts.at(-1), detected.encoding]).toEqual(['{"id":"9000","name":"Prüfer"}', "windows-1252"]);
});

test.each([
  ["after", ["größe", "\0"]],
  ["before", ["\0", "größe"]],
  ["without", ["a", "\0"]],
])("a damaged line %s an accent is a dead letter with its bytes", async (_, values) => {
  const bytes = Buffer.from(Buffer.from(table(values)).toString("latin1").replace("\0", "\xff\xfe"), "latin1");
  const { texts, rejected, detected } = await read(bytes, { name });
  expect([texts.length, detected.encoding, rejected[0].errors[0].code]).toEqual([1, "utf-8", "INVALID_ENCODING"]);
  expect(rejected[0].payload.bytes.toString("latin1")).toBe(`${values.indexOf("\0")},\xff\xfe`);
});

test.each([
  ["größe", "caf\xe9 cr\xe8me br\xfbl\xe9e \xe0 c\xf4t\xe9"],
  ["a", "\xff"],
  ["a", "5 \xe2\x82"],
  ["a", "caf\xc3"],
])("a file with %j stays UTF-8 despite the line %j", async (sound, damaged) => {
  const bytes = Buffer.concat([Buffer.from(table([sound])), Buffer.from(`1,${damaged}\r\n`, "latin1")]);
  const { texts, rejected } = await read(bytes, { name });
  expect([texts, rejected.length]).toEqual([[`{"id":"0","name":"${sound}"}`], 1]);
});

test("UTF-8 rows at the end of a Western file keep their letters", async () => {
  const bytes = Buffer.concat([
    iconv.encode(table(Array(9).fill("Süd")), "windows-1252"),
    Buffer.from("9,Zürich €\r\n"),
  ]);
  expect((await namesIn(bytes)).slice(-2)).toEqual(["Süd", "Zürich €"]);
});

test("a given or declared encoding is used without a warning, unless the bytes are UTF-8", async () => {
  const bytes = iconv.encode(table(["è"]), "windows-1252");
  const declared = { name, contentType: "text/csv; charset=windows-1250" };
  expect(await namesIn(bytes, { encoding: "CP1251" })).toEqual(["и"]);
  expect(await namesIn(bytes, declared)).toEqual(["č"]);
  expect((await read(bytes, declared)).warnings).toEqual([]);
  expect(await namesIn(table(["è"]), declared)).toEqual(["è"]);
});

test("a long run of two-byte characters is never cut inside one", async () => {
  const values = [`a${"용접".repeat(40_000)}`];
  expect(await namesIn(iconv.encode(table(values), "cp949"), { sizes: [5001] })).toEqual(values);
});
