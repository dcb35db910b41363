"""Names and titles as a faculty in each place might write them, with the code pages that it might save them in."""

WESTERN = ("cp1252", "mac_roman", "cp850")
CENTRAL = ("cp1250", "iso8859_2")

PLACES = {
    "German": (WESTERN, "Müller, Jörg Weiß, Hörsaal, Übung, Einführung, Schäfer, Größe, Köhler"),
    "French": (WESTERN, "Hélène, François, Algèbre, Économie, Benoît, Amphithéâtre, Noël, Jérôme, Lefèvre"),
    "Spanish": (WESTERN, "Muñoz, José, García, Álgebra, Diseño, Núñez, Programación, Ibáñez"),
    "Portuguese": (WESTERN, "João, Gonçalves, Introdução, Simões, Ciência, Araújo, Inês"),
    "Nordic": (WESTERN, "Søren, Bjørn, Åse, Kjær, Sjöström, Mäkelä, Ødegård, Næss"),
    "Italian": (WESTERN, "Niccolò, Probabilità, Cantù, Lunedì, Forlì"),
    "Icelandic": (("cp1252",), "Þórður, Guðrún, Sigurðsson, Stærðfræði, Björk"),
    "Czech": (CENTRAL, "Dvořák, Jiří, Černý, Němec, Růžička, Šťastný, Učebna, Přednáška, Vaňek"),
    "Polish": (CENTRAL, "Wałęsa, Wiśniewski, Kamiński, Dąbrowski, Łukasz, Żak, Ćwiczenia, Zając"),
    "Croatian": (CENTRAL, "Petrović, Kovač, Đorđe, Učionica, Vježbe, Anđela, Šimić, Računarstvo"),
    "Hungarian": (CENTRAL, "Erdős, Szűcs, Előadás, Győző, Kovács, Műszaki"),
    "Romanian": (CENTRAL, "Ştefan, Ionuţ, Tănase, Mureşan, Învăţare, Brânză"),
    "Turkish": (("cp1254",), "Yılmaz, Erdoğan, Şahin, Çelik, İstatistik, Öztürk, Işık, Giriş"),
    "Latvian": (("cp1257",), "Bērziņš, Kalniņa, Krūmiņš, Liepiņš, Ķīmija"),
    "Lithuanian": (("cp1257",), "Žukauskas, Petrauskaitė, Šarūnas, Stankevičius, Įvadas"),
    "Russian": (("cp1251", "koi8_u", "cp866"), "Иванов, Петрова, Математика, Аудитория, Физика, Кузнецов, лекция"),
    "Greek": (("cp1253",), "Παπαδόπουλος, Μαθηματικά, Φυσική, Αίθουσα, Γεωργίου, Νικολάου"),
    "Hebrew": (("cp1255",), "כהן, מתמטיקה, פיזיקה, אברהם, מבוא למדעי המחשב, אולם, היסטוריה"),
    "Arabic": (("cp1256",), "محمد, الرياضيات, الفيزياء, قاعة, أحمد, علوم الحاسوب"),
    "Japanese": (("cp932",), "田中, 佐藤, 線形代数, プログラミング, 教室, 山本"),
    "Chinese": (("gbk",), "王伟, 高等数学, 张芳, 教学楼, 线性代数, 物理"),
    "Taiwanese": (("cp950",), "陳志明, 微積分, 林淑芬, 教室, 線性代數, 物理"),
    "Korean": (("cp949",), "김민수, 이영희, 선형대수, 강의실, 물리학, 박지성, 자료구조, 한국의 역사"),
}


def table(names):
    return "name,instructor\n" + "".join(f"C{number},{name}\n" for number, name in enumerate(names))
