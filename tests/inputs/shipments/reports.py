"""Made-up reports. In all of them A weighs 0.5 kg and B 2 kg, and a kg costs 4.20 by air and 0.35 by sea."""

PLAIN = """Item,Ship date,Arrival date,Origin,Mode,Quantity,Weight (kg),Freight cost,Unit cost
A,2025-03-03,2025-03-08,SGN,Air,100,50,210,4
A,2025-03-12,2025-04-20,SGN,Ocean,1000,500,175,4
B,2025-03-23,2025-05-01,SGN,Ocean,200,400,140,9
"""
FORWARDER = """House B/L,Master B/L,Transport Mode,Load Type,Supplier,POL,POD,ETD,ATD,ETA,ATA,Item No,\
Item Description,Ordered Qty,Shipped Qty,Cartons,Net Weight,Gross Weight,Chargeable Weight,Weight UOM,\
Volume (CBM),Freight excl. VAT,Freight Currency,Commercial Value,CO2e (kg)
H1,M1,SEA,LCL,Acme,VNSGN,DEHAM,2025-03-01,2025-03-12,2025-04-05,2025-04-20,A,Tee,1000,1000,20,800,900,3000,\
KGM,3,315,USD,4000,300
H1,M1,SEA,LCL,Acme,VNSGN,DEHAM,2025-03-01,2025-03-12,2025-04-05,2025-04-20,B,Coat,220,200,20,800,900,3000,\
KGM,3,315,USD,1800,300
H2,M2,AIR,,Acme,SGN,FRA,2025-03-01,2025-03-03,2025-03-04,2025-03-08,A,Tee,100,100,2,45000,50000,60000,GRM,\
0.3,210,USD,400,310
"""
GERMAN = """Sendungsnummer;Versanddatum;Ankunftsdatum;Abgangsort;Empfangsort;Verkehrsträger;Pos.;\
Artikelnummer;Menge;ME;Bruttogewicht (kg);Frachtkosten (EUR);Warenwert (EUR);Status
S-1;12.03.2025;20.04.2025;Saigon;Hamburg;Seefracht;10;A;1.000;ST;900,0;315,00;4.000,00;zugestellt
;;;;;;20;B;200;ST;;;1.800,00;
S-2;03.03.2025;08.03.2025;Saigon;Frankfurt;Luftfracht;10;A;100;ST;50,0;210,00;400,00;zugestellt
S-3;03.05.2025;07.05.2025;Saigon;Frankfurt;Luftfracht;10;B;100;ST;50,0;250,00;400,00;storniert
Summe;;;;;;;;1.400;;1.000,0;775,00;6.600,00;
"""
SPANISH = """Nº de envío;Referencia;Origen;Destino;Modo de transporte;Fecha de salida;Fecha de llegada;\
Unidades;Peso bruto;Coste del flete;Precio unitario
E1;A;Saigón;Valencia;Marítimo;12/03/2025;20/04/2025;1000;0,5 t;175,00 €;4,00
E2;A;Saigón;Madrid;Aéreo;03/03/2025;08/03/2025;100;50 kg;210,00 €;4,00
E3;B;Saigón;Valencia;Marítimo;23/03/2025;01/05/2025;200;400 kg;140,00 €;9,00
"""
FRENCH = """Article,Date d'expédition,Date de livraison,Pays d'origine,Mode de transport,Quantité,\
Poids unitaire (g),Frais de transport,Montant
A,2025-03-12,2025-04-20,Vietnam,Maritime,1000,500,175,4000
A,2025-03-03,2025-03-08,Vietnam,Aérien,100,500,210,400
B,2025-03-23,2025-05-01,Vietnam,Maritime,200,2000,140,1800
"""
CHINESE = """提单号,货号,起运港,目的港,运输方式,开船日期,到港日期,数量,毛重(kg),运费(USD),单价
B1,A,上海,汉堡,海运,2025-03-12,2025-04-20,1000,500,175,4
B2,A,上海,汉堡,空运,2025-03-03,2025-03-08,100,50,210,4
B3,B,上海,汉堡,海运,2025-03-23,2025-05-01,200,400,140,9
"""
BY_RATE = """Shipment ID,SKU,Lane,Service,Departure,Transit days,No. of units,Weight (t),Rate,Item value
S1,A,Saigon - Hamburg,OCEAN FCL,2025-03-12,39,1000,0.5,0.35,4
S2,A,Saigon - Hamburg,Express Worldwide,2025-03-03,5,100,0.05,4.2,4
S3,B,Saigon - Hamburg,LCL,2025-03-23,39,200,0.4,0.35,9
"""
INVOICE = """AWB,Part number,From,To,Mode,Shipped on,Delivered on,Qty,Kgs,Charge type,Amount (USD),Unit price
W1,A,SGN,HAM,Air,2025-03-03,2025-03-08,100,50,Freight,180,4
W1,A,SGN,HAM,Air,2025-03-03,2025-03-08,100,50,Fuel surcharge,30,4
W1,A,SGN,HAM,Air,2025-03-03,2025-03-08,100,50,Import duty,48,4
W2,A,SGN,HAM,Sea,2025-03-12,2025-04-20,1000,500,Freight,175,4
W3,B,SGN,HAM,Sea,2025-03-23,2025-05-01,200,400,Freight,140,9
"""
LEGS = """Shipment,SKU,From,To,Mode,Departed,Arrived,Qty,Gross kg,Freight,Unit cost
S1,A,Bien Hoa,SGN,Truck,2025-03-02,2025-03-03,100,50,20,4
S1,A,SGN,FRA,Air,2025-03-03,2025-03-08,100,50,210,4
S2,A,SGN,HAM,Sea,2025-03-12,2025-04-20,1000,500,175,4
S3,B,SGN,HAM,Sea,2025-03-23,2025-05-01,200,400,140,9
"""
SHAPES = {name: text for name, text in dict(vars()).items() if name.isupper()}


def figures(report):
    """For comparing with `RIGHT`."""
    air, sea = (["air"] * len(report.sku), ["sea"] * len(report.sku))
    found = (
        report.weight_kg,
        report.unit_value,
        report.units,
        report.fast_share(air),
        report.rates(air).values,
        report.rates(sea).values,
        *(each.values for each in report.lead_days(air, sea)),
    )
    return [value for each in found for value in each.tolist()]


RIGHT = [0.5, 2, 4, 9, 1100, 200, 1 / 11, 0, 4.2, 4.2, 0.35, 0.35, 5, 5, 39, 39]


def said(read):
    return "\n".join(read.findings.notes)


def warned(read):
    return "\n".join(note for note in read.findings.notes if note.startswith("Warning"))
