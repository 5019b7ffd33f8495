const places = (language, encoding, names) => ({ language, encoding, names: names.split(", ") });

/** Names of stations, each list with the encoding in which a spreadsheet of its country saves it. */
// prettier-ignore
export const PLACES = [
  places("English", "windows-1252", "Harbour, King’s Cross, Market, Castle – North, Airport, Museum, Old Mill, Stadium, Café Royal, Zoo, Riverside, Town Hall"),
  places("German", "windows-1252", "Hafen, Südkreuz, Schloßstraße, Messe, Görlitzer Bahnhof, Rathaus, Universität, Mühle, Flughafen, Östliche Allee, Dom, Brücke"),
  places("French", "windows-1252", "Châtelet, Opéra, Nation, Bibliothèque, Hôtel de Ville, Marché, Bercy, École Militaire, Sacré-Cœur, Liège, Louvre, Aéroport"),
  places("Spanish", "windows-1252", "Puerto, Plaza de España, Callao, Argüelles, Chamartín, Ópera, Sol, Núñez de Balboa, Atocha, Colón, Pirámides, Retiro"),
  places("Italian", "windows-1252", "Duomo, Università, Cadorna, Libertà, Loreto, Cantù, Garibaldi, Forlì, Colosseo, San Niccolò, Termini, Piramide"),
  places("Portuguese", "windows-1252", "São Bento, Trindade, Bolhão, Campanhã, Praça da Sé, Rossio, Marquês, Aliados, Estádio, Belém, Oriente, Camões"),
  places("Dutch", "windows-1252", "Centraal, Wibautstraat, Indiëplein, Zuid, Dam, Blaak, Italiëlaan, Beurs, Spui, Mariënburg, Noord, Rokin"),
  places("Swedish", "windows-1252", "Slussen, Östermalmstorg, Gärdet, Rådmansgatan, Hötorget, Älvsjö, Åkeshov, Alvik"),
  places("Danish", "windows-1252", "Nørreport, Ørestad, Bellahøj, Rådhuspladsen, Værløse, Kastrup, Sundby, Vanløse"),
  places("Polish", "windows-1250", "Świętokrzyska, Centrum, Młociny, Służew, Dworzec Gdański, Ursynów, Słodowiec, Księcia Janusza, Płocka, Rynek, Wrocław, Łazienki"),
  places("Czech", "windows-1250", "Můstek, Náměstí Míru, Anděl, Vyšehrad, Křižíkova, Černý Most, Nádraží Holešovice, Hradčanská"),
  places("Turkish", "windows-1254", "Kadıköy, Şişli, Üsküdar, Taksim, Bağcılar, Yenikapı, Kabataş, İncirli"),
  places("Latvian", "windows-1257", "Ķengarags, Mežaparks, Iļģuciems, Āgenskalns, Pļavnieki, Brīvības iela, Sarkandaugava, Šmerlis"),
  places("Russian", "windows-1251", "Сокольники, Лубянка, Арбатская, Киевская, Парк культуры, Динамо, ВДНХ, Тверская, Вокзал, Рынок, Чистые пруды, Южная"),
  places("Ukrainian", "windows-1251", "Хрещатик, Університет, Дніпро, Лісова, Оболонь, Вокзальна"),
  places("Greek", "windows-1253", "Σύνταγμα, Ομόνοια, Πειραιάς, Ακρόπολη, Κηφισιά, Μοναστηράκι"),
  places("Hebrew", "windows-1255", "השלום, הרצליה, נתניה, חיפה, בנימינה, אשקלון"),
  places("Arabic", "windows-1256", "السادات, العتبة, حلوان, المعادي, الجيزة, الدقي"),
  places("Thai", "windows-874", "สยาม, อโศก, หมอชิต, บางนา, สีลม, พญาไท"),
  places("Japanese", "shift_jis", "東京, 神田, 御茶ノ水, 四ツ谷, 秋葉原, 鶯谷, 目黒, 恵比寿, みなとみらい, 難波, 梅田, 博多"),
  places("Japanese", "euc-jp", "東京, 神田, 御茶ノ水, 四ツ谷, 秋葉原, 新宿"),
  places("Chinese", "gbk", "西单, 王府井, 国贸, 苹果园, 徐家汇, 陆家嘴, 虹桥, 莘庄, 八宝山, 鼓楼, 罗湖, 车公庙"),
  places("Chinese", "big5", "淡水, 士林, 劍潭, 西門, 古亭, 景美, 旺角, 銅鑼灣, 荃灣, 左營"),
  places("Korean", "euc-kr", "서울역, 시청, 종각, 강남, 잠실, 홍대입구, 왕십리, 뚝섬, 해운대, 김포공항"),
];
