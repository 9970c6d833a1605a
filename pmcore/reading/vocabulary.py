"""Usual headers and words, in English, Spanish, German, French and Portuguese.

Each vocabulary is a comma-separated list. Letter case, accents and punctuation do not matter.
"""

TIME = """
time, times, life, lives, lifetime, age, hours, hrs, ttf, tbf, time to failure, time to fail, time to event,
hours to failure, cycles to failure, days to failure, km to failure, miles to failure, time between failures,
hours between failures, days between failures, operating hours, hours of operation, running hours, run hours,
running time, run time, runtime, operating time, uptime, time in service, hours in service, days in service,
months in service, years in service, service life, service hours, hours run, duration, days, weeks, months,
time to removal, time to replacement, hours to removal, hours to replacement, load cycles, tsn, tso,
years, minutes, cycles, km, kilometres, kilometers, miles, mileage, distance, revolutions, usage, t, h,
tiempo, tiempos, vida, edad, horas, duración, días, meses, años, ciclos, kilómetros, kilometraje,
horas de operación, horas de funcionamiento, tiempo de operación, tiempo de funcionamiento,
horas en servicio, tiempo en servicio, tiempo hasta el fallo, tiempo hasta la falla, tiempo entre fallos,
tiempo entre fallas, horas hasta el fallo, horas hasta la falla,
zeit, zeiten, lebensdauer, alter, stunden, betriebsstunden, laufstunden, laufzeit, laufzeiten, betriebszeit,
betriebsdauer, einsatzdauer, nutzungsdauer, standzeit, laufleistung, dauer, tage, monate, jahre, zyklen,
betriebsstd, einsatzzeit, einsatzstunden, schaltspiele, lastwechsel,
zeit bis zum ausfall, zeit bis ausfall, stunden bis ausfall,
temps, durée, durée de vie, heures, jours, mois, kilométrage, heures de fonctionnement, heures de marche,
temps de fonctionnement, temps de bon fonctionnement, heures de service, temps avant défaillance,
tempo, tempos, idade, duração, quilometragem, horas de operação, horas de funcionamento, tempo de operação,
tempo até a falha, tempo até falha, horas até a falha, tempo entre falhas
"""
STATUS = """
status, state, event, event type, outcome, result, reason, reason for stop, stop reason, removal reason,
why removed, why changed, why replaced, reason for change, reason for replacement,
reason for removal, end reason, event observed, type, kind, condition, censor, censoring, cens, f s, f or s,
f c, f r, failed or suspended, failure or suspension, failure suspension, failed suspended, failed censored,
observed, estado, evento, tipo, resultado, motivo, motivo de parada, situación, condición, censura, suceso,
zustand, ereignis, art, typ, ergebnis, grund, ausbaugrund, zensierung, état, statut, événement, résultat,
motif, raison, situação, condição, ocorrência
"""
ASSET = """
asset, asset id, machine, machine id, equipment, equipment id, unit, unit id, system, vehicle, truck, engine,
pump, motor, valve, bomba, pumpe, pompe, tag, position, serial, serial number, id, item, part, component,
activo, equipo, máquina, unidad, vehículo, componente, pieza, anlage, maschine, gerät, aggregat, fahrzeug,
bauteil, seriennummer, équipement, matériel, véhicule, composant, ativo, equipamento, unidade, veículo, peça
"""
DATE_WORD = "date, dated, datetime, timestamp, fecha, datum, data, einbaudatum, ausbaudatum, ausfalldatum"
DATE = f"{DATE_WORD}, day, when, día, zeitpunkt, jour"
COUNT = """
count, counts, quantity, qty, frequency, freq, number of units, no of units, number of items,
number of parts, number in state, n, units, cantidad, frecuencia, unidades, número de unidades,
anzahl, menge, häufigkeit, stück, stückzahl, quantité, nombre d unités, effectif, fréquence,
quantidade, qtd, qtde, frequência, pieces, pcs, cant, nº de unidades, n° de unidades, uds, anz, stk, qté
"""
COUNT_OR_SERIAL = "number, num, número, nombre, nb, weight"
NUMBER_OF = "number of, no of, número de, nombre de, nb de"
PERIOD = "year, month, quarter, week, period, año, mes, periodo, jahr, monat, année, mois, période"
ENTRY = """
entry, entry age, age at entry, entry time, start age, age at start, initial age, age at first observation,
observed from, truncation, left truncation, truncated at, hours at entry,
entrada, edad de entrada, edad inicial, edad al inicio, eintritt, eintrittsalter, anfangsalter,
alter bei eintritt, alter bei beginn, entrée, âge à l entrée, âge d entrée, âge initial,
idade de entrada, idade inicial, idade na entrada, idade no início, âge au début, age when records began
"""
EXIT_AGE = """
exit, exit age, age at exit, end age, age at end, final age, edad final, idade final, endalter, âge à la fin,
idade no fim
"""
LAST_GOOD = """
time from, last good, last ok, last seen working, last inspected, last inspection, previous inspection,
interval start, start of interval, inspection start, lower, lower bound, left,
última inspección, inspección anterior, límite inferior, letzte inspektion, letzte prüfung, untergrenze,
dernière inspection, borne inférieure, última inspeção, inspeção anterior, limite inferior
"""
TIME_TO = """
time to, found failed, first failed, failed by, found at, first bad, interval end, end of interval,
inspection end, next inspection, upper, upper bound, right, límite superior, tiempo hasta, obergrenze,
zeit bis, borne supérieure, limite superior, tempo até, failure found, failure detected, detected, detectado,
detectada, festgestellt, entdeckt, trouvé défaillant, constaté, constatée, détecté, détectée
"""
FROM = "from, in, on, desde, von"
TO = "to, until, out, off, hasta, bis, até"
START = """
start, started, begin, beginning, start of operation, installed, install, installation, fitted, mounted,
commissioned, commissioning, in service date, in service since, into service, initial, opening,
previous reading, previous change, previous replacement, last replacement, fecha de alta, data de entrada,
fecha de entrada, einbaustand, startzeit, anfangszeit,
inicio, inicial, instalación, instalado, montaje, puesta en marcha, puesta en servicio,
beginn, anfang, einbau, einbaudatum, eingebaut, startdatum, inbetriebnahme, anfangsstand,
début, pose, montage, mise en service, installé, instalação, montagem
"""
END = """
end, ended, stop, stopped, finish, end of operation, removed, removal, replaced, replacement, closing,
out of service, this change, salida, saída, sortie, fecha de baja, desmontagem, ausbaustand, endzeit,
final, fin, retirada, retiro, desmontaje, cambio, sustitución,
ende, ausbau, ausbaudatum, ausgebaut, enddatum, endstand, dépose, démontage, remplacement,
fim, término, remoção, troca
"""
METER = """
meter, hour meter, odometer, reading, meter reading, cumulative, accumulated, counter, smu,
horómetro, odómetro, lectura, acumulado, acumuladas, zählerstand, kilometerstand, kumuliert,
compteur, relevé, cumulé, cumulées, horímetro, hodômetro, leitura
"""
FAILURE_MODE = """
mode, failure mode, mode of failure, cause, failure cause, cause of failure, root cause, failure type,
type of failure, failure code, failure reason, mechanism, modo, modo de fallo, modo de falla, causa,
tipo de fallo, tipo de falla, causa del fallo, ausfallart, fehlerart, ausfallursache, ursache, ausfallmodus,
schadensart, fehlermodus, mode de défaillance, type de panne, cause de la panne, modo de falha, tipo de falha
"""
FAILURES = """
failures, breakdowns, number failed, number of failures, no of failures, failure count, failed units,
fallos, fallas, averías, número de fallos, número de fallas, ausfälle, anzahl ausfälle, défaillances,
pannes, nombre de défaillances, nombre de pannes, falhas, número de falhas, avarias
"""
SUSPENSIONS = """
suspensions, survivors, number suspended, number of suspensions, number censored, suspension count,
suspensiones, suspendidos, censurados, censuras, suspensionen, zensierte, zensierungen, überlebende,
durchläufer, anzahl zensiert, censurés, censures, suspensões, suspensos
"""
FAILURE_TIME = "ausfallzeit, ausfallzeiten, ausfalldatum, ausfallalter"
SUSPENSION_TIME = (
    "tts, current age, age now, hours so far, edad actual, aktuelles alter, âge actuel, idade atual"
)
TIME_WORDS = """
time, times, hours, hrs, h, life, lives, age, ages, days, km, miles, cycles, to, at, until, tiempo, tiempos,
horas, vida, edad, hasta, al, a, zeit, zeiten, stunden, laufzeit, bis, zum, bei, temps, heures, durée, avant,
tempo, tempos, idade, até
"""
NOT_A_LIFE = """
no, nr, row, line, index, order, rank, id, serial, code, ref, year, cost, costs, price, downtime, down time,
repair time, time to repair, repair hours, repair duration, repair start, repair end, labour, labor,
man hours, work hours, lead time, wait, waiting, ttr, mttr, mtbf, mttf, planned, target, limit, expected,
pm interval, service interval, design life, rated life, warranty, hours lost, lost hours, hours day, h day,
horas día, horas por día, pro tag, par jour, remaining, per day, per week, per year, temperature, pressure,
load, speed, comment, comments, note, notes, remarks, description, site, plant, location, model,
manufacturer, supplier, operator, technician, name, orden, coste, costo, precio, tiempo de reparación,
horas de reparación, tiempo de parada, horas de parada, observaciones, comentarios, descripción, código,
kosten, preis, reparaturzeit, reparaturdauer, ausfalldauer, stillstand, stillstandszeit, bemerkung,
bemerkungen, kommentar, beschreibung, nummer, coût, prix, temps de réparation, temps d arrêt, durée d arrêt,
commentaire, remarques, custo, preço, tempo de reparo, tempo de parada, observações, descrição
"""

FAILED = """
failure, failed, fail, fails, fault, faulty, broken, broke, breakdown, defective, dead, worn out, burnt out,
leaking, leaked, seized, burst, cracked, undicht, gebrochen, grippé, agarrotado, vazando,
fallo, falla, fallado, fallada, fallido, falló, avería, averiado, averiada, roto, rota, rotura,
ausfall, ausgefallen, defekt, fehler, störung, kaputt, schaden, bruch,
défaillance, défaillant, défaillante, panne, en panne, cassé, casse, échec, défectueux,
falha, falhou, falhado, avaria, avariado, quebra, quebrado, quebrou, defeito
"""
REPAIRED = """
cm, corrective, corrective maintenance, repair, repaired, unplanned, unscheduled, correctivo, correctiva,
reparación, reparatur, instandsetzung, korrektiv, ungeplant, correctif, réparation, corretiva, corretivo,
reparo, curatif, curative, korrektive, ungeplante, ungeplanter, no programado, no programada, non planifié
"""
FAILURE_EVENT = f"f, {FAILED}, {REPAIRED}"
RUNNING = """
suspension, suspended, susp, censored, right censored, running, still running, in service, still in service,
in use, in operation, operating, operational, working, still working, survived, survivor, surviving, alive,
active, ok, not failed, no failure, unfailed, suspendido, suspendida, censurado, censurada, en servicio,
en marcha, en operación, en funcionamiento, funcionando, operativo, operando, sin fallo, sin falla,
zensiert, suspendiert, in betrieb, läuft, läuft noch, intakt, überlebt, kein ausfall, nicht ausgefallen,
suspendu, suspendue, censuré, censurée, en service, en marche, en fonctionnement, sans défaillance,
suspensão, suspenso, suspensa, em operação, em serviço, em funcionamento, sem falha,
functioning, survive, suspend, in working order, i o, in ordnung, durchläufer, en uso, em uso, operacional
"""
SERVICED = """
pm, preventive, preventative, preventive maintenance, preventive replacement, planned, planned replacement,
scheduled, scheduled replacement, replaced preventively, service, serviced, overhaul, preventivo, preventiva,
mantenimiento preventivo, cambio preventivo, revisión, präventiv, vorbeugend, geplant, wartung,
préventif, préventive, maintenance préventive, remplacement préventif, entretien, manutenção preventiva,
troca preventiva, revisão, preventively, programado, programada, planificado,
planificada, preventivamente,
vorbeugende, vorbeugender, geplante, geplanter, planmäßig, planmäßige, planmäßiger, präventive, präventiver,
préventivement, planifié, programmé, systématique, planejado, planejada
"""
REPLACED = """
r, c, replaced, replacement, removed, retired, reemplazado, reemplazo, sustituido, sustitución, cambiado,
retirado, ersetzt, getauscht, ausgetauscht, ausgebaut, remplacé, remplacement, déposé, retiré,
substituído, trocado, removido
"""
REPLACEMENTS = """
replacements, removal, change, changed, renewal, renewed, cambio, cambios, reemplazos, tausch, austausch,
wechsel, changement, dépose, troca, trocas, substituição
"""
SOUND = "good, pass, passed, activo, ativo, bueno, bom, bon, gut"
CENSOR = "censor, censura, censure, zensur"
MAYBE_SUSPENDED = """
inspection, routine, precaution, upgrade, still, none, inspección, rutina, ninguno, ninguna, inspektion,
keine, kein, aucun, aucune, inspeção, rotina, nenhum, nenhuma
"""
NEGATIONS = "not, no, non, without, sin, nicht, kein, keine, ohne, sans, pas, não, sem"
FILLERS = """
is, has, was, did, it, still, unit, units, part, maintenance, of, for, after, sigue, aún, todavía,
ha, de, por, el, mantenimiento, noch, ist, wegen, instandhaltung, toujours, encore, ainda, manutenção
"""
OBSERVATION_END = """
end, e, end of observation, end of record, last seen, today, now, fin, final, hoy, ende, heute, fim, hoje
"""
YES = "1, yes, y, true, t, x, ✓, sí, s, sim, ja, j, oui, o, wahr, vrai, verdadero, verdadeiro, v"
NO = "0, no, n, false, f, nein, non, não, falsch, faux, falso"

TOTALS = """
total, totals, grand total, subtotal, sub total, sum, average, avg, mean, median, count, min, max, std dev,
totales, suma, promedio, media, summe, gesamt, gesamtsumme, gesamtergebnis, zwischensumme, insgesamt,
mittelwert, durchschnitt, somme, totaux, sous total, moyenne, soma, totais, Σ, mtbf, mttf, minimum, maximum,
stdev, standard deviation, mínimo, máximo, mediana, desviación típica, standardabweichung, écart type
"""
COUNTS = "n, no, nr, number, qty, records, samples, anzahl, número, cantidad, nombre, quantidade"
TOTAL_STARTS = """
total, sum, average, avg, mean, median, mtbf, mttf, number of, no of, cost of, suma, promedio, vida media,
número de, summe, mittlere, anzahl der, moyenne, nombre de
"""
SIGNATURES = """
prepared by, checked by, approved by, signed, printed, exported, generated, source, legend, elaborado por,
revisado por, impreso, fuente, leyenda, erstellt, geprüft von, gedruckt, quelle, legende, établi par, imprimé,
impresso, fonte, legenda
"""
MONTHS = (
    "jan, january, ene, enero, januar, jänner, janv, janvier, janeiro",
    "feb, february, febrero, februar, fév, févr, février, fevereiro",
    "mar, march, marzo, mär, märz, mrz, mars, março",
    "apr, april, abr, abril, avr, avril",
    "may, mayo, mai, maio",
    "jun, june, junio, juni, juin, junho",
    "jul, july, julio, juli, juil, juillet, julho",
    "aug, august, ago, agosto, aoû, août",
    "sep, sept, september, septiembre, setiembre, septembre, set, setembro",
    "oct, october, octubre, okt, oktober, octobre, out, outubro",
    "nov, november, noviembre, novembre, novembro",
    "dec, december, dic, diciembre, dez, dezember, décembre, dezembro",
)
PART = """
part, part name, part type, part number, part no, component, component type, spare, spare part, item,
assembly,
subsystem, equipment type, asset type, pieza, componente, repuesto, bauteil, teil, komponente, baugruppe,
ersatzteil, pièce, composant, organe, peça
"""
GROUP = """
supplier, vendor, manufacturer, make, brand, design, model, material, version, variant, batch, lot, site,
plant, factory, location, area, line, group, proveedor, fabricante, marca, modelo, diseño, lote, planta,
grupo,
lieferant, hersteller, marke, modell, charge, werk, standort, gruppe, fournisseur, fabricant, marque, modèle,
usine, groupe, fornecedor, fábrica
"""
MONEY = """
cost, costs, price, resale, salvage, residual value, spend, expenses, amount, eur, usd, coste, costes, costo,
costos, precio, reventa, importe, kosten, preis, restwert, reparaturkosten, betriebskosten, coût, coûts, prix,
revente, montant, custo, custos, preço, revenda
"""
SIGNAL = """
signal, condition, vibration, thickness, wear, reading, last reading, measurement, level, value, temperature,
pressure, clearance, señal, vibración, espesor, desgaste, medida, schwingung, vibrationen, dicke, wanddicke,
verschleiß, messwert, épaisseur, usure, mesure, sinal, vibração, espessura, medição, crack, depth, tread
"""
ORDER = """
order, work order, wo, wonum, aufnr, notification, description, shorttext, short text, work type, worktype,
order type, pm type, pmtype, orden, aviso, descripción, auftrag, auftragsart, meldung, kurztext, beschreibung,
ordre, ordem, descrição
"""
YEARS = "year, years, age, año, años, edad, jahr, jahre, alter, année, années, âge, ano, anos, idade"
