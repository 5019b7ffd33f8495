/** What text looks like in each encoding that is found from the content. */

export interface Alphabet {
  encoding: string;
  /** In bits: how much less often files come like this than in Windows-1252. */
  rarity: number;
  /** Whether its letters stand among those of ASCII. */
  isLatin: boolean;
  /** Its small letters beyond ASCII, roughly from the commonest down. */
  letters: string;
}

const alphabets = (encoding: string, rarity: number, isLatin: boolean, ...languages: string[]): Alphabet[] =>
  languages.map((letters) => ({ encoding, rarity, isLatin, letters }));

const RUSSIAN = "аоеинксртвляпмудйгбьышчзцжхющфэёъ";

// prettier-ignore
export const ALPHABETS: Alphabet[] = [
  // German, French, Spanish, Portuguese, Italian and Catalan, Swedish and Finnish, Danish, Dutch; Icelandic
  ...alphabets("windows-1252", 0, true,
    "üßäöé", "éèâôçêàîëœûïùÿü", "óíáéñúüºª", "ãçéáóíâõêôúàºª", "àòèùìéóíçúï", "äöåéü", "øåæéü", "ëéïèü"),
  ...alphabets("windows-1252", 5, true, "ðáíóöæúþéý"),
  // Polish, Czech, Slovak, Hungarian, Croatian and Slovene, Romanian
  ...alphabets("windows-1250", 4, true,
    "łóśęążńćź", "áíěéřýčžšůňúťďó", "áíčéžýšúľťňôäóďĺŕ", "áéöóőüíúű", "čšžćđ", "ăţşâî"),
  ...alphabets("windows-1254", 5, true, "ıüşçöğİâî"),
  // Lithuanian, Latvian
  ...alphabets("windows-1257", 6, true, "šėųžūčąįę", "āēīšūļņķžģč"),
  ...alphabets("windows-1251", 3, false, RUSSIAN, "аонківиресьтлупмдцяйзгбчшхжїющєфґ", "аоиенрствкјлдпумбгзчцшъжћњљђхфџ"),
  ...alphabets("koi8-r", 9, false, RUSSIAN),
  ...alphabets("cp866", 9, false, RUSSIAN),
  ...alphabets("windows-1253", 6, false, "αοιετνρσςλκμπίάηυόγέήδύθφχωώβξζψϊΐϋ"),
  ...alphabets("windows-1255", 7, false, "יוהרלתבמאנשןדקםחכעפגסצזטףךץ"),
  ...alphabets("windows-1256", 7, false, "المريونةبدتعسهحقكفجشطصأخزىإضغثئءذظآؤپگچکژ"),
  ...alphabets("windows-874", 8, false, "านรงกอมเสีัล่วิบ้ยทดตหพคะุชปแขจโู์ถไศธำืภณ็ึใผญษซฟฐฉฝฮฏฎฑฒฆฬๆ"),
];

export interface Ideographs {
  encoding: string;
  rarity: number;
  /** The two-byte codes of the characters that the encoding's own standard lists as those in daily use. */
  daily: [first: number, last: number];
  /** Characters that are common in the names of places and in tables of lines. */
  common: string;
  hasKana: boolean;
}

const JAPANESE =
  "駅線路名停留所前町市役場学校公園東西南北中央大小上下新本川山田野原島橋谷井口丁目一二三四五六七八九十千" +
  "木松高宮寺神台丘浜港崎沢岡京都城門病院団地入出車庫空温泉海江戸池石金水日平和長富福光青赤白黒緑色快速各急行" +
  "特普通起終点始発着番号順序系統経度緯府県区村郷里坂塚森林花草春久保生立天王子国分道会館社品袋宿渋横阪古屋内手御茶";
const SIMPLIFIED =
  "站线路号名称车点起终始发首末序顺颜色经纬度东西南北中大小上下新老街道门口桥园公广场市区县镇村庄家山河湖海江港湾" +
  "城京州安宁平阳人民学院校医心体育馆机火铁地高速一二三四五六七八九十里百天文化工业科技国际金龙华兴长青红黄蓝绿白石林" +
  "花水前后头寺塔楼店商贸会展世纪和建设解放复光明永福泉王张李陈单环快慢是否有无交通客运总换乘堂府井关村";
const TRADITIONAL =
  "站線路號名稱車點起終始發首末序順顏色經緯度東西南北中大小上下新老街道門口橋園公廣場市區縣鎮村莊家山河湖海江港灣" +
  "城京州安寧平陽人民學院校醫心體育館機火鐵地高速一二三四五六七八九十里百天文化工業科技國際金龍華興長青紅黃藍綠白石林" +
  "花水前後頭寺塔樓店商貿會展世紀和建設復光明永福泉台臺捷運忠孝仁愛信義松竹板淡圓環快是否有無交通客總轉堂府角尖沙埔";
const KOREAN =
  "역선호노명정류장출발도착기점종순서번색상위경동서남북중앙대소신구시청공원학교입앞사거리산천강수성주안양광화문로길" +
  "가나다라마바아자차파하부인제전진평포항해현용월일이삼오육칠팔계고곡관국군금내단당덕림면모목무미민방백병보복봉불비석송" +
  "암야어여연영예온왕외우운유은을의잠재조죽지창초촌춘충치탄태터통트한합행홍회효흥울릉실급완환승널센빨간랑록";

export const IDEOGRAPHS: Ideographs[] = [
  { encoding: "shift_jis", rarity: 3, daily: [0x889f, 0x9872], common: JAPANESE, hasKana: true },
  { encoding: "gbk", rarity: 3, daily: [0xb0a1, 0xd7f9], common: SIMPLIFIED, hasKana: false },
  { encoding: "euc-kr", rarity: 4, daily: [0xb0a1, 0xc8fe], common: KOREAN, hasKana: false },
  { encoding: "big5", rarity: 4, daily: [0xa440, 0xc67e], common: TRADITIONAL, hasKana: false },
  { encoding: "euc-jp", rarity: 8, daily: [0xb0a1, 0xcfd3], common: JAPANESE, hasKana: true },
];
