"""The words that monitors and people write, in the main European languages and Japanese.

Patterns are matched against `plain` text: lower case, no accents, and one space between words.
"""

import re
import unicodedata
from functools import lru_cache

UNSPACED = re.compile("[\u3040-\u9fff\uac00-\ud7af]")
BOUNDARY = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})|(?<=\d)(?=\D)|(?<=\D)(?=\d)")


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    text = BOUNDARY.sub(" ", unicodedata.normalize("NFKC", text[:120])).casefold()
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))
    text = re.sub(r"/ ?(min\w*|分|мин)", " perminute", unicodedata.normalize("NFC", text))
    text = re.sub(r"(?<=[a-z])(?=[\u3040-\u9fff])|(?<=[\u3040-\u9fff])(?=[a-z])", " ", text)
    return " ".join(re.findall(r"[^\W_]+", text))


def any_of(words: str) -> re.Pattern[str]:
    """`*` stands for the rest of a word and `_` for a space that may be left out."""
    patterns = []
    for word in words.split():
        pattern = word.strip("*").replace("_", " ?")
        whole = not UNSPACED.search(word)
        patterns.append(
            r"\b" * (whole and word[0] != "*") + pattern + (r"\w*" if word[-1] == "*" else r"\b") * whole
        )
    return re.compile("|".join(patterns))


SYSTOLIC = any_of("""*systol* *sistol* *szisztol* sys sis syst sist bpsys sysbp s_bp sap pas tas
    bovendruk skurcz* ylapaine overtryck overtryk* систол* сис сад верхн* συστολ* buyuk 最高血圧
    最大血圧 収縮期 收缩压 收縮壓 高压 수축기""")
DIASTOLIC = any_of("""*diastol* *diasztol* *diyastol* dia dias diast dys bpdia diabp d_bp dap pad tad
    onderdruk rozkurcz* alapaine undertryck undertryk* диастол* діастол* диа дад нижн* διαστολ* kucuk
    最低血圧 最小血圧 拡張期 舒张压 舒張壓 低压 이완기""")
UPPER = any_of("""upper top high hi max maxim* massima alta haute hoch ober* hoog boven ovre gorn* horni
    s 最高 最大 上 高""")
LOWER = any_of("""lower bottom low lo min minim* baja baixa basse niedrig unter* laag onder undre nedre
    doln* d 最低 最小 下 低""")
PULSE = any_of("""puls* pulz* *puls pul otkucaj* srd* rate freq* frecuen* ritmo rythme pols* pouls
    heart* hr hf fc pr bpm ppm lpm spm herz* hart* *cardia* *cardiq* battit* batimento* latido* tetno
    tep tepov* syke nab[iı]z hjart* hjerte* beats perminute пульс чсс σφυγμ* σφυξ* 脈 心拍 脉搏 心率
    心跳 맥박 pu pls beat slag*""")
FROM_AN_OXIMETER = any_of("ox oxi* oxy* pulsox*")
PRESSURE = any_of("""*pressure* bp nibp rr ta pa mm_hg *druck *druk tension* tensao pres?sion* pressao
    *tryck *tryk* cisnienie tlak verenpaine vernyomas tansiyon давление ад тиск πιεση 血圧 血压 血壓
    혈압""")
DERIVED = any_of("""pulse?_pres* pulsdruck polsdruk pulstry* pp map mad pam mbp mean_arter* differen*
    diferenc* pulsee presion_de_pulso pressao_de_pulso amplitud* variab* hrv resting_h* walking index
    diff delta change sd std* пульсовое 脈圧 脈壓 脉压 平均血圧 差""")
SUMMARY = any_of("""average* avg ave mean median total* sum summary target* goal* limit* threshold*
    baseline reference statisti* overall durchschn* *mittelwert* mittel schnitt ø *gesamt* summe ziel*
    grenz* soll* moy moyen* objecti* cible promedio* medias? medie medio objetivo* meta obiettivo
    gemiddeld* gem doel* streef* medel* *snitt* gennemsnit keskiarvo sredni* prumer* atlag средн* итого
    цель 平均 合計 目標 基準""")
NOT_MEASURED = any_of(r"""\d+_(?:days?|tage?|jours?|dias|weeks?) normal* ideal* optimal* rolling moving ma
    trend* smooth* 正常 日間""")
EXTREME = any_of("""min max minimum maximum minimo maximo massimo highest lowest hochst* niedrigst*
    latest last std* sd range 最大 最小 最高 最低""")
OTHER = any_of("""weight* wt *gewicht poids peso vikt vekt vægt paino waga вес kg lbs? bmi imc fat
    *glucos* glu[ck]* glyc* glic* *zucker* sugar mg_dl mmol* sp_o spo sao oxygen* sauerstoff* satur*
    steps schritte height age cholest* ldl hdl trig* kcal calor* *temp temper* sleep respir* breath*
    points minutes humid* rain* wind duration dauer exercis* 運動 睡眠 distance 体重 体温 血糖 歩数
    体脂肪 酸素 身長 年齢""")
NOTE = any_of("""notes? notas? notiz* notiti* comment* coment* komment* *merkung* remar* opmerk*
    observa* memo tags symptom* sintoma* medic* medik* categor* kategor* class* mode modus modo tru_read
    uwagi メモ 備考 コメント 服薬 モード""")
USER = any_of("""user* *nutzer* utilisateur usuario utente utilizador gebruiker anvandare bruker bruger
    kayttaja uzytkownik person* patient* paciente paziente profile? member who names? vorname nom prenom
    nombre nome naam memory_bank speicher пользователь имя ユーザ 使用者 利用者 測定者 氏名 名前""")
NOT_USER = any_of("""device* source app model file type entered input drug gerat* details last sur*
    family unit data zone""")
ROOM = any_of("""room* ambient* ambiant* indoor raum* zimmer* umgebung* kamer* rums* habitacion piece
    stanza 室温 室内温度""")
IRREGULAR = any_of("""ihb ihd irr* ir+egul* *arr?h?[yi]th?m* a_fib* af fibril* *flimmern unregelm*
    *rhythmus* hsd onregelm* oregelb* uregelm* nieregul* аритм* 不規則 不整脈 心房細動""")
MOVEMENT = any_of("mov move* movim* moviment* motion mouvement* *beweg* rorelse* ruch* движен* 体動 体の動き")
CUFF = any_of("cuff* *mans?c?het* mansett* mankiet* brassard manguito bracciale bracadeira манжет* カフ 巻き")
POSITION = any_of("*position* posici* posizion* posica* positie* posture *haltung pozycj* 姿勢 位置 高さ")
RECALLED = any_of("was war etait era usual* yesterday gestern ayer ieri 昨日 前回")
RATING = any_of("mood feel* stress energy quality appetite stimmung befinden humeur animo 気分 体調")
STATUS = any_of("flags? status warnings?")

DATE = any_of("""*date* *datum* data fecha dato dag day tag jour dia giorno pvm paiva* tarih when дата
    ημερομηνια 日 날짜""")
TIME = any_of("""*time* *zeit* hora* heure* ora orario *tijd* tid* klo* kl aika godz* czas cas ido* saat
    hour* hhmm uhr время ωρα 時 时间 시간""")
NOT_WHEN_MEASURED = any_of("""creat* updat* modif* export* sync* upload* import* end
    received print* download* transfer* ubertrag* saved submit* erstellt id wake_time
    meal* pills? meds? dose tablet* 起床時刻 就寝時刻 登録 更新 作成 転送""")
WHEN_MEASURED = any_of("""measur* reading* taken observ* device* monitor* *gemessen mess* mesure*
    medic[ia][oc]* misur* meting* 測定 测量""")
CHANGED = any_of("updat* modif* 更新")
BIRTH = any_of("birth* dob born geb* naissance nacimiento nascita nascimento 生年 誕生")
ZONE = any_of("*zone zona fuseau fuso offset tz タイムゾーン")
UTC = any_of("utc gmt")
CALENDAR = {
    "year": any_of("year yr yyyy jahr annee an ano anno jaar ar rok год 年"),
    "month": any_of("month mon mm monat mois mes mese maand manad месяц 月"),
    "day": any_of("day dd tag jour dia giorno dag date datum день 日 日付 日にち"),
    "hour": any_of("hours? hr hh h stunde heure hora ora uur 時"),
    "minute": any_of("minutes? min minut[oi]s? minuut 分"),
}
PARTS = {
    "pm": any_of("pm p_m afternoon nachm* apres_midi tarde pomeriggio *middags 午後 下午 오후"),
    "am": any_of("am a_m vorm* 午前 上午 오전"),
    "morning": any_of("""morn* morg* fruh* matin* manana mattin* manha *ochtend* aamu* rano breakfast
        wak* утр* 朝 起床 早"""),
    "noon": any_of("noon midday lunch* mittag* midi mediodia middag днем 昼"),
    "evening": any_of("""eve evening* abend* soir* noche sera noite *avond* kvall* kveld* aften ilta*
        wiecz* vecer* night* nacht* nuit notte bed* dinner вечер* 晩 夜 夕 就寝 寝る前 晚"""),
}
# What may tell two sets of columns apart without their being two people's.
OCCASION = any_of("""left right l r arm wrist links rechts gauche droite? bras izq* der* brazo sinistr*
    destr* sit* stand* lying seated supine sitz* steh* lieg* before after pre post vor nach avant apres
    antes despues first second third st nd rd th erste* zweite* dritte* ere er e eme a b c o reading*
    measure* mess* mesure* medi[cd]* misur* meting* lectura* toma prise take test try no nr blood value*
    wert* rate arteri* k_pa de del du la le di in of the at med* meal* home day daytime 回目 一 二 三 左
    右 腕 測定 値 の 前 後 時 食 数 拍""")
