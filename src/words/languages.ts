/**
 * The words that tables and GIS files use, by language. To add a language, add an entry here.
 *
 * Words are separated by commas and compared without case, accents, spaces or punctuation. Of two headers for
 * one role the earlier is preferred. A word that ends in `?` counts only as a whole header, and then for little.
 * A colour that ends in `-` is a stem, which takes the endings of its language.
 */

/** Each role that a column can have. */
export const ENGLISH_HEADERS = {
  line: "line, line id, line no, line number, id?, route, route id, route no, route number, route short name, line name, route name, service, lines, routes, services, route long name, ref?, rte?, rt?",
  station:
    "station name, stop name, station, stations, stop, stops, station order, station id, stop id, calling points, calls at, calling at, stn?",
  from: "from, from station, from stop, start, start station, origin, first, first station, first stop, start stop, origin station, source?, begin",
  to: "to, to station, to stop, end, end station, destination, last, last station, last stop, end stop, destination station, target?, terminus, next",
  color: "color, colour, line color, line colour, route color, hex, colors, colours, rgb, stroke?",
  label: "label, line label",
  fromSide: "from side, start side, side from, side at from, side at start, origin side",
  toSide: "to side, end side, side to, side at to, side at end, destination side",
  latitude: "lat, latitude, stop lat, y?, northing",
  longitude: "lon, lng, long, longitude, stop lon, x?, easting",
  position:
    "coordinates, coords, location?, lat lon, lat lng, lat long, lon lat, geo point, geometry, geom, wkt, gps",
  sequence: "sequence, seq, stop sequence, order, position, rank, index?, pos?",
  branch: "branch, variant, direction, trip, pattern",
  via: "via",
  /** Either a line's or a station's. */
  name: "name, title, short name, long name",
  /** Of a line or a station, or counting rows. */
  number: "no, nr, number, num, code, id",
  /** About something that a map of lines does not show. */
  remark:
    "distance, zone, zones, fare zone, fare zones, note, notes, comment, comments, remark, remarks, interchange, transfer, transfers, connections, accessible, accessibility, step free, wheelchair, parking, park and ride, p+r, lift, elevator, toilet, toilets, wc, wifi, staffed, bikes, operator, agency, opened, year, length, time, duration, minutes, frequency, headway, passengers, ridership, city?, district?, borough?, address, description, type, mode, status, platform, platforms, url, count, km?, mile?, miles?",
};
export type Role = keyof typeof ENGLISH_HEADERS;
export const ROLES = Object.keys(ENGLISH_HEADERS) as Role[];

// prettier-ignore
export const COLORS = [
  "red", "blue", "green", "yellow", "orange", "purple", "pink", "brown", "gray", "black", "white", "turquoise", "gold", "silver",
] as const;

export interface Language extends Partial<Record<Role, string>> {
  /** Marks. */
  yes: string;
  no: string;
  top?: string;
  bottom?: string;
  total?: string;
  /** Words in the names of lines, and of stations. */
  service?: string;
  place?: string;
  /** In the order of `COLORS`, separated by semicolons. */
  colors?: string;
  light?: string;
  dark?: string;
}

// prettier-ignore
export const LANGUAGES: Record<string, Language> = {
  English: {
    ...ENGLISH_HEADERS,
    yes: "yes, y, true, stop, stops, call, calls, pass", no: "no, n, false, n/a, none",
    top: "top", bottom: "bottom", total: "total, totals, sum",
    service: "express, local, rapid, night, shuttle, circle, loop, fast, slow, limited, tram, bus, train",
    place: "street, st, road, square, park, avenue, airport, bridge, hall, centre, center, junction",
    colors: "red; blue; green; yellow; orange; purple, violet; pink; brown; gray, grey; black; white; turquoise; gold; silver",
  },
  German: {
    line: "Linie, Linien, Liniennummer, Liniennr, Linienname, Strecke?", station: "Haltestellenname, Stationsname, Haltestelle, Haltestellen, Bahnhof, Bahnhöfe, Stationen, Halt, Halte, Haltepunkt, Verlauf, Linienverlauf, Linienweg",
    from: "von, ab?, Anfang, Beginn, Startbahnhof, Starthaltestelle, Startstation", to: "nach, bis, Ziel, Ende, Endstation, Endhaltestelle, Endbahnhof, Zielbahnhof, Zielhaltestelle",
    color: "Farbe, Linienfarbe", label: "Beschriftung", fromSide: "Seite von, Startseite", toSide: "Seite nach, Zielseite",
    latitude: "Breite, Breitengrad, geografische Breite", longitude: "Längengrad, geografische Länge, Länge", position: "Koordinaten",
    sequence: "Reihenfolge, Folge, lfd Nr, laufende Nummer", branch: "Richtung, Ast, Zweig, Variante", via: "über", name: "Bezeichnung", number: "Nummer",
    remark: "Tarifzone, Wabe, Bemerkung, Bemerkungen, Anmerkung, Anmerkungen, Hinweis, Notiz, Notizen, Kommentar, Umstieg, Umsteigen, barrierefrei, Aufzug, Parkplatz, Parken, Betreiber, Eröffnung, Takt, Fahrzeit, Entfernung, Bezirk?, Stadt?, Stadtteil?, Gleis, Anzahl",
    yes: "ja, j, wahr, hält", no: "nein, falsch", top: "oben", bottom: "unten", total: "Summe, gesamt, insgesamt",
    service: "Ring, Nacht", place: "Platz, Straße, Flughafen, Hbf, Hauptbahnhof, Rathaus",
    colors: "rot-; blau-; grün-, gruen-; gelb-; orange; lila, violett-; rosa; braun-; grau-; schwarz-; weiß, weiss; türkis; golden; silber", light: "hell", dark: "dunkel",
  },
  French: {
    line: "ligne, lignes, indice?", station: "arrêt, arrêts, gare, gares, desserte, parcours, itinéraire",
    from: "de?, départ, origine, début, depuis", to: "à?, vers, arrivée, fin, jusqu'à", color: "couleur", label: "étiquette", position: "coordonnées",
    sequence: "ordre, rang, séquence", branch: "sens, branche", via: "par?", name: "nom, libellé", number: "numéro, n°",
    remark: "remarque, remarques, commentaire, commentaires, correspondance, correspondances, accessibilité, PMR, ascenseur, stationnement, parc relais, exploitant, commune?, ville?, longueur, durée, fréquence, ouverture, quai",
    yes: "oui, vrai", no: "non, faux", top: "haut", bottom: "bas", total: "totaux, somme", service: "omnibus, navette", place: "rue, porte, pont, place, aéroport, mairie",
    colors: "rouge; bleu-; vert-; jaune; orange; violet-, mauve; rose; marron, brun-; gris-; noir-; blanc, blanche; turquoise; doré-; argent", light: "clair", dark: "foncé",
  },
  Spanish: {
    line: "línea, líneas, ruta, rutas, servicio", station: "estación, estaciones, parada, paradas, recorrido",
    from: "desde, origen, inicio, salida, cabecera", to: "hasta, destino, final, llegada", label: "etiqueta",
    latitude: "latitud", longitude: "longitud", position: "coordenadas", sequence: "orden, secuencia, posición", branch: "sentido, ramal", name: "nombre", number: "número, código",
    remark: "zona, notas, nota, observaciones, comentario, comentarios, transbordo, correspondencia, accesible, accesibilidad, ascensor, aparcamiento, estacionamiento, operador, distancia, frecuencia, ciudad?, distrito?, municipio?, tipo",
    yes: "sí, verdadero", no: "falso", top: "arriba", bottom: "abajo", total: "suma", service: "expreso, circular", place: "plaza, calle, avenida, aeropuerto, puerta",
    colors: "roj-; azul; verde; amarill-; naranja; morad-, violeta, púrpura; rosa, rosad-; marrón, café; gris; negr-; blanc-; turquesa, celeste; dorad-; plata", light: "claro, clara", dark: "oscuro, oscura",
  },
  Italian: {
    line: "linea, linee", station: "stazione, stazioni, fermata, fermate, percorso", from: "da?, partenza, inizio", to: "arrivo, destinazione, fine, capolinea",
    color: "colore", latitude: "latitudine", longitude: "longitudine", position: "coordinate", sequence: "ordine, sequenza, posizione, progressivo", branch: "direzione, ramo, diramazione, verso?", name: "nome", number: "codice",
    remark: "osservazioni, commento, interscambio, accessibile, ascensore, parcheggio, gestore, distanza, lunghezza, frequenza, comune?, città?",
    yes: "sì, vero", no: "falso", top: "sopra, alto", bottom: "sotto, basso", total: "totale", place: "piazza, viale, aeroporto",
    colors: "ross-; blu, azzurr-; verde; giall-; arancione, arancio; viola, lilla; rosa; marrone; grigi-; ner-; bianc-; turchese; oro; argento", light: "chiaro", dark: "scuro",
  },
  Portuguese: {
    line: "linha, linhas, carreira, rota", station: "estação, estações, paragem, paragens, ponto?, percurso, trajeto", from: "origem, partida, início", to: "para?, até, chegada, fim, término",
    color: "cor", sequence: "ordem, sequência, posição", branch: "direção",
    remark: "observações, observação, comentário, acessível, acessibilidade, elevador, estacionamento, operadora, distância, extensão, cidade?, bairro?, integração",
    yes: "sim, verdadeiro", no: "não", top: "cima", bottom: "baixo", total: "soma", place: "praça, rua",
    colors: "vermelh-; azul; verde; amarel-; laranja; rox-, lilás; rosa; castanh-, marrom; cinza, cinzent-; pret-; branc-; turquesa; dourad-, ouro; prata", dark: "escuro, escura",
  },
  Dutch: {
    line: "lijn, lijnen, lijnnummer, lijnnaam", station: "haltenaam, stationsnaam, haltes", from: "van, beginpunt, beginhalte, beginstation, vertrek", to: "naar, tot, eindpunt, eindhalte, eindstation, einde, eind, bestemming",
    color: "kleur", latitude: "breedtegraad, breedte", longitude: "lengtegraad, lengte", position: "coördinaten", sequence: "volgorde, volgnummer, volgnr, positie", branch: "richting, tak", name: "naam",
    remark: "opmerking, opmerkingen, overstap, toegankelijk, parkeren, vervoerder, afstand, plaats?, gemeente, frequentie",
    yes: "ja, waar", no: "nee, neen, onwaar", top: "boven", bottom: "onder", total: "totaal", service: "sprinter, intercity", place: "plein, straat",
    colors: "rood, rode; blauw-; groen-; geel, gele; oranje; paars-; roze; bruin-; grijs, grijze; zwart-; wit, witte; turkoois; goud; zilver", light: "licht", dark: "donker",
  },
  Polish: {
    line: "linia, linii", station: "stacja, stacje, stacji, przystanek, przystanki, przystanku, trasa", from: "od?, z?, skąd, początek, początkowa, początkowy", to: "do?, dokąd, koniec, końcowa, końcowy, cel",
    color: "kolor", latitude: "szerokość, szerokość geograficzna", longitude: "długość geograficzna, długość", position: "współrzędne", sequence: "kolejność, lp, pozycja", branch: "kierunek, wariant", via: "przez", name: "nazwa", number: "numer, kod",
    remark: "strefa, uwagi, uwaga, komentarz, przesiadka, przesiadki, winda, przewoźnik, odległość, dzielnica, miasto?",
    yes: "tak, t, prawda", no: "nie, fałsz", top: "góra", bottom: "dół", total: "razem", place: "plac, rondo, dworzec",
    colors: "czerwon-; niebiesk-; zielon-; żółt-; pomarańczow-; fioletow-; różow-; brązow-; szar-; czarn-; biał-; turkusow-; złot-; srebrn-", light: "jasno", dark: "ciemno",
  },
  Russian: {
    line: "линия, линии, маршрут, маршруты, маршрута, ветка?", station: "станция, станции, станций, остановка, остановки, остановочный пункт",
    from: "от, из?, откуда, начало, начальная, отправление", to: "до, куда, конец, конечная, прибытие, назначение", color: "цвет",
    latitude: "широта", longitude: "долгота", position: "координаты", sequence: "порядок, порядковый номер, п/п, № п/п, позиция", branch: "направление, вариант", via: "через", name: "название, наименование, имя", number: "номер, код",
    remark: "зона, примечание, примечания, комментарий, пересадка, пересадки, лифт, парковка, доступность, перевозчик, расстояние, длина, интервал, район?, округ?, город?, тип, статус",
    yes: "да, д, истина, есть, х", no: "нет, н, ложь", top: "верх, сверху", bottom: "низ, снизу", total: "итого, всего", service: "экспресс, кольцевая", place: "площадь, улица, проспект, вокзал, парк",
    colors: "красн-; син-, голуб-; зелён-; жёлт-; оранжев-; фиолетов-; розов-; коричнев-; сер-; чёрн-; бел-; бирюзов-; золот-; серебрян-", light: "светло", dark: "тёмно",
  },
  Japanese: {
    line: "路線, 路線名, 線名, 系統, 系統名, 系統番号, 線, 種別, ライン", station: "駅名, 駅, 停留所, 停留所名, 停車駅, バス停, バス停名, 電停, 停留場",
    from: "起点, 始点, 始発, 出発, 発駅, 開始, から", to: "終点, 終着, 到着, 着駅, 行先, 行き先, 終了, まで", color: "色, カラー, ラインカラー",
    latitude: "緯度", longitude: "経度", position: "座標", sequence: "順序, 順番, 順, 停車順", branch: "方向, 支線", via: "経由", name: "名称, 名前", number: "番号, コード",
    remark: "備考, メモ, 注記, 乗換, 乗り換え, 接続路線, ゾーン, 駐車場, エレベーター, バリアフリー, トイレ, 事業者, 運営会社, 距離, 営業キロ, 所在地, 住所",
    yes: "はい, 有, あり, 停, 停車, 止", no: "いいえ, 無, なし, 通過, レ", top: "上", bottom: "下", total: "合計, 計",
    service: "快速, 各停, 普通, 急行, 特急, 準急", place: "前, 公園, 空港, 丁目",
    colors: "赤, レッド; 青, ブルー; 緑, グリーン; 黄, イエロー; 橙, オレンジ; 紫, パープル; 桃, ピンク; 茶, ブラウン; 灰, グレー; 黒; 白; 水; 金; 銀",
  },
  Chinese: {
    line: "线路, 线路名称, 路线, 线, 线名, 線路, 線別, 线别", station: "站名, 车站, 站点, 站, 車站, 站點, 途经站点, 停靠站",
    from: "起点, 起点站, 始发, 起始, 首站, 出发, 起點, 起站, 从?, 從?", to: "终点, 终点站, 终到, 末站, 到达, 終點, 迄站, 訖站, 到?, 至?", color: "颜色, 顏色",
    latitude: "纬度", longitude: "经度, 經度", position: "坐标", sequence: "顺序, 序号, 站序, 次序, 序號", branch: "支线", via: "途经, 途經", name: "名稱, 名字", number: "编号, 編號, 代码",
    remark: "备注, 備註, 说明, 换乘, 轉乘, 区域, 分区, 票价区, 停车场, 停車場, 电梯, 无障碍, 卫生间, 运营商, 距离, 里程, 城市?, 地址",
    yes: "是, 停靠", no: "否, 无, 不停", total: "合计, 总计, 總計", service: "快车, 慢车, 快車", place: "广场, 机场, 公园, 街",
    colors: "红, 紅; 蓝, 藍; 绿, 綠; 黃; 橘; 紫; 粉, 粉红, 粉紅; 棕, 褐; 灰; 黑; 白; 青绿; 金; 银", light: "浅, 淺", dark: "深",
  },
  Korean: {
    line: "노선, 노선명, 호선, 선명", station: "역명, 역, 역이름, 정류장, 정류장명, 정류소, 정차역", from: "기점, 출발, 시점", to: "종점, 도착", color: "색상, 색",
    latitude: "위도", longitude: "경도", sequence: "순서, 순번", branch: "방향", name: "이름, 명칭", number: "번호, 코드", remark: "비고, 환승, 구역, 주차장, 거리, 주소",
    yes: "예, 네, 정차", no: "아니오, 아니요, 통과", total: "합계", service: "급행, 완행",
    colors: "빨강, 빨간; 파랑, 파란; 초록, 녹; 노랑, 노란; 주황; 보라; 분홍; 갈; 회; 검정, 검은; 흰; 청록; 금; 은",
  },
};
