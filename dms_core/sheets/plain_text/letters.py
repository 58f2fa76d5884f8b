"""How common the characters beyond ASCII are in each language, in rough tiers."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Language:
    code_pages: tuple[str, ...]
    #: Groups of small letters, each with the share of the text's non-ASCII characters that it makes up.
    letters: tuple[tuple[str, float], ...]
    latin: bool = False
    #: Bits by which files in it are rarer than in its code page's commonest language.
    rarity: float = 0.0
    #: First code, last code and bits for other characters. The standards put the common ones together.
    blocks: tuple[tuple[int, int, float], ...] = ()
    lowest_last_byte: int = 0


#: Signs that any language uses, with their bits.
SIGNS = (("€£°’–®™²³×\xa0½µ", 6.0), ("ºª©“”‘•—…«»„´±¼¾¥§·№ø،", 8.0), ("，、。（）：・\u3000", 9.0))

_WESTERN = ("cp1252", "mac_roman", "cp850")
_CENTRAL = ("cp1250",)


def _latin(pages: tuple[str, ...], common: str, usual: str, rare: str, rarity: float = 0.0) -> Language:
    tiers = ((common, 0.6), (usual, 0.33), (rare, 0.04))
    return Language(pages, tuple(tier for tier in tiers if tier[0]), latin=True, rarity=rarity)


def _alphabet(page: str, common: str, usual: str, seldom: str, rare: str, rarity: float = 0.0) -> Language:
    return Language((page,), ((common, 0.56), (usual, 0.32), (seldom, 0.1), (rare, 0.015)), rarity=rarity)


_SIMPLIFIED = (
    "的一是不了在人有中大为上个国以要时来用们生到作地于出就分对成会可主发年动同工也能下过子说产种面而方后多定行"
    "学法所民得经十三之进着等部度家电力里如水化高自二理起小物现实加量都两体制机当使点从业本去把性好应开它合还因"
    "由其些然前外天四日那事平形相全表间样与关各重新线内数正心反明看原又利比或但质气第向道此变条只没结解问意建月"
    "公无系很情者最立代想已通并提直题程展五果料象员位入常文总次品式活设及管特件长求老头基资边流路级少图山统接知"
    "较将组见计别手角期根论运农指几九区强放决西被干做必先回则任取据处理南给色光门即保治北造百规热领七海口东导器"
    "压志世金增济阶油思术极交受联什认六共权收证改清美再采转更单风切打白教速花带安场身车例真务具万每目至达走积示"
    "议声报完类八离华名确才科张信马节话米整空元况今集温传土许步群广石记需段研界拉林律叫且究观越织装影算低持音众"
    "书布复容儿须际商非验连断深难近矿千周委素技备半办青省列习响约支般史感劳便团往酸历市克何除消构府称太准精值号"
    "率族维划选标写存候毛亲快效斯院查江型眼王按格养易置派层片始却专状育厂京识适属圆包火住调满县局照参红细引听该"
    "铁价严首底液官德随病苏失尔讲配女黄推显谈神艺呢席含企望密批营项防举球英氧势告李台落木帮轮破师围注远字材排供"
    "河态封另施减树溶怎止案言士均武固叶鱼波视仅费紧爱左章早朝害续轻服试食充兵源判护司足某练差致板田降黑负击范继"
    "兴似余坚曲输修故城夫够送笔船占右财吃富春职觉汉画功巴跟虽杂飞检吸助升阳互初创抗考投坏策古径换未跑留钢曾端责"
    "站简述钱副尽帝射草冲承独令限阿宣环双请超微让控州良轴找否纪益依优顶础载倒房突坐粉敌略客袁冷胜绝析块剂测丝协"
    "编码销售库仓货订购税额箱袋盒瓶套衣裤鞋帽茶酒糖奶纸杯碗锅灯床椅桌柜塑胶铜铝棉皮蓝绿灰男童寸码"
)
_TRADITIONAL = (
    "為個國時來們於對會發動過說產種後學經進著電裡現實兩體機當點從業應開還間樣與關線內數質氣變條沒結問無係題員總"
    "設長頭資邊級圖統較組見計別論運農幾區強決則據處給門規熱領東導壓濟階術極聯認權證轉單風帶場車務萬達積議聲報類"
    "離華確張馬節話況傳許廣記觀織裝書復兒須際驗連斷難礦備辦習響約勞團歷構稱準號維劃選標寫親養層專狀廠識適屬圓調"
    "滿縣參紅細聽該鐵價嚴隨講黃顯藝營項舉勢輪師圍遠態減樹葉魚視費緊愛續輕試護練負擊興輸筆財職畫雜飛檢陽創換鋼責"
    "簡錢獨環雙請讓軸紀優頂載絕塊劑測絲協編碼銷庫倉貨訂購稅額褲紙鍋燈櫃膠銅鋁藍綠"
)
_KANJI = "円売発単価額様式個販納払込枚冊税製図気実対関広数号庫倉貨紙鉄黒赤緑薬権検駅県区労変続読録択際届"
_HANGUL = (
    "이다의는에을가하고지기사리로한서자대도스어인시수정일아를부상나구전제주소장적용보트라원성비해동있과공마들신개"
    "문화우무오유조여선재계경미치위연내모드세거관국만요중파없음식분방물진행실러은할니면터명업생학호영품입금단량목"
    "출간그것되않합습크프레번교산회코포설바차발매판색형통종류격액송배처청체추축카커타테티표피함항현확환후저점안"
)

LANGUAGES = (
    _latin(_WESTERN, "€£°’–®™é", "²³×½\xa0“”ø", ""),  # English
    _latin(_WESTERN, "éäüöè", "áàâãçêíñóôúßåø", "æëîïõùûœòì", 2),  # Names from several countries
    _latin(_WESTERN, "é", "èàêçôâîûœ", "ùëï"),  # French
    _latin(_WESTERN, "üä", "öß", "é"),  # German
    _latin(_WESTERN, "óí", "áñé", "úü¿¡"),  # Spanish
    _latin(_WESTERN, "ãçá", "éíóêõ", "úâôà"),  # Portuguese
    _latin(_WESTERN, "àè", "ùòé", "ì", 1),  # Italian
    _latin(_WESTERN, "ä", "öå", "é", 1),  # Swedish, Finnish
    _latin(_WESTERN, "øå", "æ", "é", 1),  # Danish, Norwegian
    _latin(_WESTERN, "ëé", "ïè", "öüó", 2),  # Dutch
    _latin(_WESTERN, "óéà", "èíçò", "úïü", 3),  # Catalan
    _latin(_WESTERN, "äõ", "üö", "šž", 4),  # Estonian
    _latin(_WESTERN, "ðáí", "óúöæþ", "ýé", 5),  # Icelandic
    _latin(_CENTRAL, "łęąó", "żśćń", "ź"),  # Polish
    _latin(_CENTRAL, "íáéěč", "řžýšů", "úňťďó"),  # Czech
    _latin(_CENTRAL, "áíčý", "éžšúľť", "ňôäóďĺŕ", 1),  # Slovak
    _latin(_CENTRAL, "áé", "óöőíü", "úű"),  # Hungarian
    _latin(_CENTRAL, "čš", "žć", "đ", 1),  # Croatian, Slovene
    _latin(_CENTRAL, "ă", "şţîâ", "", 1),  # Romanian
    _latin(("cp1254",), "ıü", "şçğö", "âîû"),  # Turkish
    _alphabet("cp1251", "оеаинтср", "влкмдпуяы", "ьгзбчйхжшц", "ющэфъё"),  # Russian
    _alphabet("cp1251", "оаниіветр", "склудмпяз", "ьбгчйхцжш", "юїєщфґ", 1),  # Ukrainian
    _alphabet("cp1251", "аоеинтрс", "влкдпмзяъу", "гбчцжйшщ", "хфюьјљњћђџў", 1),  # Bulgarian, Serbian
    _alphabet("cp1253", "αοιετσνη", "ρπκμυλςάίόέ", "ωγδήύχθφώβ", "ξζψϊΐϋ"),  # Greek
    _alphabet("cp1255", "יוהלמרת", "אבשנקדעחפ", "כסםטגצן", "זךףץ"),  # Hebrew
    _alphabet("cp1256", "اليمونر", "تبةعدسفكهق", "حجأصشخطزإى", "ضذثغئءظؤآپچژگک"),  # Arabic, Persian
    _alphabet("cp874", "านรอกเงม่้ยั", "วลดทสติะีบหคป", "แขพชจไุืูใำโ์็", "ผถซึณษศภธญฟฝฉฮ๊๋ๆฐฤ"),  # Thai
    Language(
        ("gb18030",),
        ((_SIMPLIFIED, 0.75),),
        blocks=((0xB0A1, 0xD7F9, 13.5), (0xD8A1, 0xF7FE, 18), (0xA1A1, 0xA3FE, 14)),
        lowest_last_byte=0xA1,
    ),
    Language(
        ("big5",),
        ((_SIMPLIFIED + _TRADITIONAL, 0.85),),
        blocks=((0xA440, 0xC67E, 14.5), (0xC940, 0xF9D5, 20), (0xA140, 0xA2FE, 15)),
    ),
    Language(
        ("cp932",),
        (("ーンスルトのイクラリッ", 0.2), (_SIMPLIFIED + _TRADITIONAL + _KANJI, 0.4)),
        # Hiragana, katakana, half-width katakana, kanji of the first and second level, signs.
        blocks=(
            *((0x829F, 0x82F1, 8.5), (0x8340, 0x8396, 8), (0xA6, 0xDF, 7.5)),
            *((0x889F, 0x9872, 13.5), (0x989F, 0xEAA4, 19), (0x8140, 0x829A, 13)),
        ),
    ),
    Language(
        ("cp949",),
        ((_HANGUL, 0.7),),
        blocks=((0xB0A1, 0xC8FE, 12.5), (0xCAA1, 0xFDFE, 20), (0xA1A1, 0xA3FE, 15)),
        lowest_last_byte=0xA1,
    ),
)
