<?xml version='1.0' encoding='utf-8'?>
<TS version="2.1" language="nl">
<context>
<name>IWLT Planner</name>
<message>
<source>1 Study</source>
<translation>1 Studie</translation>
</message>
<message>
<source>2 Canals</source>
<translation>2 Grachten</translation>
</message>
<message>
<source>3 Satellites</source>
<translation>3 Overslagpunten</translation>
</message>
<message>
<source>4 Plan</source>
<translation>4 Plan</translation>
</message>
<message>
<source>5 Compare</source>
<translation>5 Vergelijken</translation>
</message>
<message>
<source>6 Report</source>
<translation>6 Rapport</translation>
</message>
<message>
<source>A canal's depth</source>
<translation>Diepte van een gracht</translation>
</message>
<message>
<source>A drawn area</source>
<translation>Een getekend gebied</translation>
</message>
<message>
<source>A file cannot be read or written: {cause}</source>
<translation>Een bestand kan niet worden gelezen of geschreven: {cause}</translation>
</message>
<message>
<source>A recipe…</source>
<translation>Een recept…</translation>
</message>
<message>
<source>A route</source>
<translation>Een route</translation>
</message>
<message>
<source>A study holds a city's canals, bridges, streets and businesses, as layers that you can edit.</source>
<translation>Een studie bevat de grachten, bruggen, straten en bedrijven van een stad, als lagen die u kunt bewerken.</translation>
</message>
<message>
<source>A table of the largest vessel for each profile.</source>
<translation>Een tabel met het grootste schip per profiel.</translation>
</message>
<message>
<source>A table. Without one, the study gets our default fleet, which you can edit later.</source>
<translation>Een tabel. Zonder tabel krijgt de studie onze standaardvloot, die u later kunt bewerken.</translation>
</message>
<message>
<source>A web map that works offline</source>
<translation>Een webkaart die offline werkt</translation>
</message>
<message>
<source>About 1 GB goes into {folder}. QGIS itself is not changed.</source>
<translation>Er komt ongeveer 1 GB in {folder}. QGIS zelf verandert niet.</translation>
</message>
<message>
<source>Accent colour</source>
<translation>Accentkleur</translation>
</message>
<message>
<source>Add the wheel of uv to {folder}.</source>
<translation>Zet de wheel van uv in {folder}.</translation>
</message>
<message>
<source>Add them to the study</source>
<translation>Aan de studie toevoegen</translation>
</message>
<message>
<source>Address of a Dask scheduler</source>
<translation>Adres van een Dask-scheduler</translation>
</message>
<message>
<source>Against other plans</source>
<translation>Tegenover andere plannen</translation>
</message>
<message>
<source>Aim</source>
<translation>Doel</translation>
</message>
<message>
<source>All tables as a workbook</source>
<translation>Alle tabellen als werkmap</translation>
</message>
<message>
<source>Also close each quay and busy canal in turn</source>
<translation>Ook om beurten elke kade en drukke gracht sluiten</translation>
</message>
<message>
<source>Another QGIS window is setting up the engine. Wait for it to finish.</source>
<translation>Een ander QGIS-venster installeert de rekenkern. Wacht tot dat klaar is.</translation>
</message>
<message>
<source>Area</source>
<translation>Gebied</translation>
</message>
<message>
<source>Areas or lines with delivery hours or a weight limit.</source>
<translation>Vlakken of lijnen met venstertijden of een gewichtsgrens.</translation>
</message>
<message>
<source>Areas to report by.</source>
<translation>Gebieden om per stuk over te rapporteren.</translation>
</message>
<message>
<source>Assignments</source>
<translation>Toewijzingen</translation>
</message>
<message>
<source>At a customer</source>
<translation>Bij een klant</translation>
</message>
<message>
<source>At most</source>
<translation>Hoogstens</translation>
</message>
<message>
<source>At the depot</source>
<translation>Bij het depot</translation>
</message>
<message>
<source>At the quay</source>
<translation>Aan de kade</translation>
</message>
<message>
<source>Author</source>
<translation>Auteur</translation>
</message>
<message>
<source>Base map</source>
<translation>Ondergrond</translation>
</message>
<message>
<source>Baseline</source>
<translation>Referentie</translation>
</message>
<message>
<source>Baseline: the same orders by truck</source>
<translation>Referentie: dezelfde orders per vrachtwagen</translation>
</message>
<message>
<source>Bed level raster</source>
<translation>Raster met bodemhoogten</translation>
</message>
<message>
<source>Berths</source>
<translation>Ligplaatsen</translation>
</message>
<message>
<source>Besides the PDF</source>
<translation>Naast de pdf</translation>
</message>
<message>
<source>Best so far: {served_share:.1%} served, {vessels:.0f} vessels, {staff:.0f} staff, {street_km:.1f} street km</source>
<translation>Beste tot nu toe: {served_share:.1%} bediend, {vessels:.0f} schepen, {staff:.0f} medewerkers, {street_km:.1f} km over straat</translation>
</message>
<message>
<source>Blockers</source>
<translation>Blokkades</translation>
</message>
<message>
<source>Bottlenecks</source>
<translation>Knelpunten</translation>
</message>
<message>
<source>Bridges and locks</source>
<translation>Bruggen en sluizen</translation>
</message>
<message>
<source>Build a study</source>
<translation>Een studie bouwen</translation>
</message>
<message>
<source>Build a study from OpenStreetMap</source>
<translation>Een studie bouwen uit OpenStreetMap</translation>
</message>
<message>
<source>Build a study from your own data</source>
<translation>Een studie bouwen uit eigen gegevens</translation>
</message>
<message>
<source>Building a tiny town</source>
<translation>Een klein stadje bouwen</translation>
</message>
<message>
<source>Building the study</source>
<translation>De studie bouwen</translation>
</message>
<message>
<source>Busiest canals to close in turn</source>
<translation>Drukste grachten om beurten te sluiten</translation>
</message>
<message>
<source>Businesses within a {metres} m walk: {number}</source>
<translation>Bedrijven binnen {metres} m lopen: {number}</translation>
</message>
<message>
<source>Businesses, as points or outlines.</source>
<translation>Bedrijven, als punten of contouren.</translation>
</message>
<message>
<source>Canals</source>
<translation>Grachten</translation>
</message>
<message>
<source>Cancel</source>
<translation>Annuleren</translation>
</message>
<message>
<source>Cancelled.</source>
<translation>Geannuleerd.</translation>
</message>
<message>
<source>Candidates</source>
<translation>Kandidaten</translation>
</message>
<message>
<source>Catchments</source>
<translation>Verzorgingsgebieden</translation>
</message>
<message>
<source>Centre lines of the canals, with their limits.</source>
<translation>Hartlijnen van de grachten, met hun beperkingen.</translation>
</message>
<message>
<source>Centre lines of the streets.</source>
<translation>Hartlijnen van de straten.</translation>
</message>
<message>
<source>Change a canal or bridge</source>
<translation>Een gracht of brug wijzigen</translation>
</message>
<message>
<source>Change in passages over bridges</source>
<translation>Verandering in passages over bruggen</translation>
</message>
<message>
<source>Change in street km</source>
<translation>Verandering in km over straat</translation>
</message>
<message>
<source>Change in tonnes passing</source>
<translation>Verandering in passerende tonnen</translation>
</message>
<message>
<source>Changed settings, one KEY=VALUE a line</source>
<translation>Gewijzigde instellingen, één SLEUTEL=WAARDE per regel</translation>
</message>
<message>
<source>Check a plan</source>
<translation>Een plan controleren</translation>
</message>
<message>
<source>Check the data</source>
<translation>Gegevens controleren</translation>
</message>
<message>
<source>Checking the plan</source>
<translation>Het plan controleren</translation>
</message>
<message>
<source>Checking…</source>
<translation>Bezig met controleren…</translation>
</message>
<message>
<source>Choose</source>
<translation>Kiezen</translation>
</message>
<message>
<source>Choose a layer of waterways, or an OpenStreetMap file.</source>
<translation>Kies een laag met vaarwegen, of een OpenStreetMap-bestand.</translation>
</message>
<message>
<source>Choose a recipe</source>
<translation>Kies een recept</translation>
</message>
<message>
<source>Choose a sweep file</source>
<translation>Kies een bestand met een scenarioreeks</translation>
</message>
<message>
<source>Choose among the candidates</source>
<translation>Kiezen uit de kandidaten</translation>
</message>
<message>
<source>Chooses the best satellites, with their catchments and the benefit of each further quay.</source>
<translation>Kiest de beste overslagpunten, met hun verzorgingsgebieden en het nut van elke volgende kade.</translation>
</message>
<message>
<source>Chosen quays</source>
<translation>Gekozen kades</translation>
</message>
<message>
<source>Click a bar to see it on the map.</source>
<translation>Klik op een balk om die op de kaart te zien.</translation>
</message>
<message>
<source>Click a canal or bridge</source>
<translation>Klik op een gracht of brug</translation>
</message>
<message>
<source>Click the corners, then right-click.</source>
<translation>Klik op de hoekpunten en daarna met rechts.</translation>
</message>
<message>
<source>Click to draw or select, drag to move, double-click to edit.</source>
<translation>Klik om te tekenen of te selecteren, sleep om te verplaatsen, dubbelklik om te bewerken.</translation>
</message>
<message>
<source>Click to enlarge</source>
<translation>Klik om te vergroten</translation>
</message>
<message>
<source>Click two points</source>
<translation>Klik op twee punten</translation>
</message>
<message>
<source>Close it</source>
<translation>Sluiten</translation>
</message>
<message>
<source>Cluster centres (k-means)</source>
<translation>Clustermiddens (k-means)</translation>
</message>
<message>
<source>Codes or scale</source>
<translation>Codes of schaal</translation>
</message>
<message>
<source>Codes…</source>
<translation>Codes…</translation>
</message>
<message>
<source>Colours</source>
<translation>Kleuren</translation>
</message>
<message>
<source>Compare</source>
<translation>Vergelijk</translation>
</message>
<message>
<source>Compare plans</source>
<translation>Plannen vergelijken</translation>
</message>
<message>
<source>Compare with the ticked plans</source>
<translation>Vergelijken met de aangevinkte plannen</translation>
</message>
<message>
<source>Compare with trucks</source>
<translation>Vergelijken met vrachtwagens</translation>
</message>
<message>
<source>Comparing the plans</source>
<translation>De plannen vergelijken</translation>
</message>
<message>
<source>Comparison</source>
<translation>Vergelijking</translation>
</message>
<message>
<source>Comparison {number}</source>
<translation>Vergelijking {number}</translation>
</message>
<message>
<source>Compiling the solver and planning a day</source>
<translation>De oplosser compileren en een dag plannen</translation>
</message>
<message>
<source>Cores to use</source>
<translation>Te gebruiken processorkernen</translation>
</message>
<message>
<source>Credit</source>
<translation>Bron</translation>
</message>
<message>
<source>Crews</source>
<translation>Ploegen</translation>
</message>
<message>
<source>Crews at quays (horeca-crews)</source>
<translation>Ploegen op kades (horeca-crews)</translation>
</message>
<message>
<source>Crews at quays, the study's fleet</source>
<translation>Ploegen op kades, de vloot van de studie</translation>
</message>
<message>
<source>Customers</source>
<translation>Klanten</translation>
</message>
<message>
<source>Delay on a bad day (min)</source>
<translation>Vertraging op een slechte dag (min)</translation>
</message>
<message>
<source>Delay that each call adds (min)</source>
<translation>Vertraging die elke aanloop toevoegt (min)</translation>
</message>
<message>
<source>Delete</source>
<translation>Wissen</translation>
</message>
<message>
<source>Delete a place</source>
<translation>Een plek verwijderen</translation>
</message>
<message>
<source>Delivery windows (horeca-windows)</source>
<translation>Levervensters (horeca-windows)</translation>
</message>
<message>
<source>Demand day</source>
<translation>Vraagdag</translation>
</message>
<message>
<source>Demand days</source>
<translation>Vraagdagen</translation>
</message>
<message>
<source>Depots</source>
<translation>Depots</translation>
</message>
<message>
<source>Depth raster</source>
<translation>Raster met diepten</translation>
</message>
<message>
<source>Depths in metres, positive downwards.</source>
<translation>Diepten in meters, positief naar beneden.</translation>
</message>
<message>
<source>Destinations</source>
<translation>Bestemmingen</translation>
</message>
<message>
<source>Diesel</source>
<translation>Diesel</translation>
</message>
<message>
<source>Diesel trucks for {plan}</source>
<translation>Dieselvrachtwagens voor {plan}</translation>
</message>
<message>
<source>Dismiss</source>
<translation>Verbergen</translation>
</message>
<message>
<source>Distance matrix</source>
<translation>Afstandsmatrix</translation>
</message>
<message>
<source>Districts</source>
<translation>Wijken</translation>
</message>
<message>
<source>Download again what is in the cache</source>
<translation>Opnieuw downloaden wat in de cache staat</translation>
</message>
<message>
<source>Draft a recipe</source>
<translation>Een recept opstellen</translation>
</message>
<message>
<source>Draw</source>
<translation>Tekenen</translation>
</message>
<message>
<source>Draw a place</source>
<translation>Een plek tekenen</translation>
</message>
<message>
<source>Draw on the map</source>
<translation>Op de kaart tekenen</translation>
</message>
<message>
<source>Edit its limits…</source>
<translation>Beperkingen bewerken…</translation>
</message>
<message>
<source>Edit the pages</source>
<translation>De pagina's bewerken</translation>
</message>
<message>
<source>Edit…</source>
<translation>Bewerken…</translation>
</message>
<message>
<source>Electric</source>
<translation>Elektrisch</translation>
</message>
<message>
<source>Electric trucks for {plan}</source>
<translation>Elektrische vrachtwagens voor {plan}</translation>
</message>
<message>
<source>Engine…</source>
<translation>Rekenkern…</translation>
</message>
<message>
<source>Errors: {error}, warnings: {warning}, notes: {note}. Click one to see it.</source>
<translation>Fouten: {error}, waarschuwingen: {warning}, opmerkingen: {note}. Klik op een ervan om die te zien.</translation>
</message>
<message>
<source>Even numbers of customers</source>
<translation>Gelijke aantallen klanten</translation>
</message>
<message>
<source>Even throughput</source>
<translation>Gelijke overslag</translation>
</message>
<message>
<source>Export a network</source>
<translation>Een netwerk exporteren</translation>
</message>
<message>
<source>Export a web map, workbook or picture</source>
<translation>Een webkaart, werkmap of afbeelding exporteren</translation>
</message>
<message>
<source>Export the matrix</source>
<translation>De matrix exporteren</translation>
</message>
<message>
<source>Export the matrix…</source>
<translation>Matrix exporteren…</translation>
</message>
<message>
<source>Extent, instead of an area</source>
<translation>Bereik, in plaats van een gebied</translation>
</message>
<message>
<source>Field names, one LAYER.OURS=THEIRS a line</source>
<translation>Veldnamen, één LAAG.ONS=UW per regel</translation>
</message>
<message>
<source>File</source>
<translation>Bestand</translation>
</message>
<message>
<source>Files</source>
<translation>Bestanden</translation>
</message>
<message>
<source>Find the bottlenecks</source>
<translation>Knelpunten zoeken</translation>
</message>
<message>
<source>Findings</source>
<translation>Bevindingen</translation>
</message>
<message>
<source>Findings along lines</source>
<translation>Bevindingen langs lijnen</translation>
</message>
<message>
<source>Findings at points</source>
<translation>Bevindingen op punten</translation>
</message>
<message>
<source>Findings on the map</source>
<translation>Bevindingen op de kaart</translation>
</message>
<message>
<source>Findings {number}</source>
<translation>Bevindingen {number}</translation>
</message>
<message>
<source>Folder</source>
<translation>Map</translation>
</message>
<message>
<source>Formats of single maps (default PNG)</source>
<translation>Bestandstypen van losse kaarten (standaard PNG)</translation>
</message>
<message>
<source>Give the values to try, with spaces between them.</source>
<translation>Geef de te proberen waarden, gescheiden door spaties.</translation>
</message>
<message>
<source>Gives the distance and sailing time between water depots and satellites, or your own places, for each vessel class, and names what blocks an unreachable pair. A GeoPackage has each route as a line.</source>
<translation>Geeft per scheepsklasse de afstand en vaartijd tussen waterdepots en overslagpunten, of uw eigen plekken, en noemt wat een onbereikbaar paar blokkeert. Een GeoPackage bevat elke route als lijn.</translation>
</message>
<message>
<source>Goods ashore</source>
<translation>Goederen op de wal</translation>
</message>
<message>
<source>House style</source>
<translation>Huisstijl</translation>
</message>
<message>
<source>How little is enough?</source>
<translation>Hoe weinig is genoeg?</translation>
</message>
<message>
<source>IWLT_PYTHON is set, and overrides the choice here.</source>
<translation>IWLT_PYTHON is ingesteld en gaat voor de keuze hier.</translation>
</message>
<message>
<source>If empty</source>
<translation>Indien leeg</translation>
</message>
<message>
<source>If this canal closes</source>
<translation>Als deze gracht sluit</translation>
</message>
<message>
<source>If this satellite closes</source>
<translation>Als dit overslagpunt sluit</translation>
</message>
<message>
<source>Improving the plan</source>
<translation>Het plan verbeteren</translation>
</message>
<message>
<source>In this form, press Codes… beside that field.</source>
<translation>Druk in dit formulier op Codes… naast dat veld.</translation>
</message>
<message>
<source>Installing the engine's packages, about 1 GB</source>
<translation>De pakketten van de rekenkern installeren, ongeveer 1 GB</translation>
</message>
<message>
<source>Instance</source>
<translation>Instantie</translation>
</message>
<message>
<source>Iterations instead of a time limit, for a repeatable plan</source>
<translation>Iteraties in plaats van een tijdslimiet, voor een herhaalbaar plan</translation>
</message>
<message>
<source>Join line ends within (m)</source>
<translation>Lijneinden verbinden binnen (m)</translation>
</message>
<message>
<source>Keep at most</source>
<translation>Hoogstens bewaren</translation>
</message>
<message>
<source>Keep off water with unknown limits</source>
<translation>Water met onbekende beperkingen mijden</translation>
</message>
<message>
<source>Keep the layouts in this project</source>
<translation>De lay-outs in dit project bewaren</translation>
</message>
<message>
<source>Key figures</source>
<translation>Kerncijfers</translation>
</message>
<message>
<source>Language</source>
<translation>Taal</translation>
</message>
<message>
<source>Largest class that fits</source>
<translation>Grootste klasse die past</translation>
</message>
<message>
<source>Layer</source>
<translation>Laag</translation>
</message>
<message>
<source>Layer {name} cannot be handed to the engine: {cause}</source>
<translation>Laag {name} kan niet aan de rekenkern worden doorgegeven: {cause}</translation>
</message>
<message>
<source>Layer {name} has both a filter and unsaved edits. Save the edits first.</source>
<translation>Laag {name} heeft zowel een filter als niet-opgeslagen bewerkingen. Sla de bewerkingen eerst op.</translation>
</message>
<message>
<source>Layers of {name}</source>
<translation>Lagen van {name}</translation>
</message>
<message>
<source>Laying out the pages</source>
<translation>De pagina's opmaken</translation>
</message>
<message>
<source>Layout templates</source>
<translation>Lay-outsjablonen</translation>
</message>
<message>
<source>Least distance between quays (m)</source>
<translation>Kleinste afstand tussen kades (m)</translation>
</message>
<message>
<source>Let other candidates replace a closed satellite</source>
<translation>Andere kandidaten mogen een gesloten overslagpunt vervangen</translation>
</message>
<message>
<source>Levels of the bed in metres, negative downwards.</source>
<translation>Bodemhoogten in meters, negatief naar beneden.</translation>
</message>
<message>
<source>List or save a scenario</source>
<translation>Een scenario tonen of opslaan</translation>
</message>
<message>
<source>Lists every scenario key with its value and meaning, or saves them as a file to edit.</source>
<translation>Toont elke scenariosleutel met waarde en betekenis, of slaat ze op als bewerkbaar bestand.</translation>
</message>
<message>
<source>Lists what is wrong or unknown in a study: gaps, cut-off parts, far places, implausible values.</source>
<translation>Toont wat fout of onbekend is in een studie: gaten, afgesneden delen, verre plekken, onaannemelijke waarden.</translation>
</message>
<message>
<source>Logo</source>
<translation>Logo</translation>
</message>
<message>
<source>Looking at the layer…</source>
<translation>De laag bekijken…</translation>
</message>
<message>
<source>Looking for a route…</source>
<translation>Een route zoeken…</translation>
</message>
<message>
<source>Looks at your files and drafts the recipe that makes them a study. It marks what is undecided.</source>
<translation>Bekijkt uw bestanden en stelt het recept op dat er een studie van maakt. Wat onbeslist is, wordt gemarkeerd.</translation>
</message>
<message>
<source>Main colour</source>
<translation>Hoofdkleur</translation>
</message>
<message>
<source>Make the council report</source>
<translation>Het raadsrapport maken</translation>
</message>
<message>
<source>Make the report</source>
<translation>Het rapport maken</translation>
</message>
<message>
<source>Makes a study, one GeoPackage of ordinary layers, from a recipe, OpenStreetMap or your own layers. A layer that you give replaces what OpenStreetMap would supply.</source>
<translation>Maakt een studie, één GeoPackage met gewone lagen, uit een recept, OpenStreetMap of uw eigen lagen. Een laag die u opgeeft, vervangt wat OpenStreetMap zou leveren.</translation>
</message>
<message>
<source>Making an environment</source>
<translation>Een omgeving maken</translation>
</message>
<message>
<source>Mark them as open</source>
<translation>Als open markeren</translation>
</message>
<message>
<source>Matrix</source>
<translation>Matrix</translation>
</message>
<message>
<source>Mean delay</source>
<translation>Gemiddelde vertraging</translation>
</message>
<message>
<source>Mean delay in handling, as a share</source>
<translation>Gemiddelde vertraging bij overslag, als aandeel</translation>
</message>
<message>
<source>Mean delay in sailing, as a share</source>
<translation>Gemiddelde vertraging bij het varen, als aandeel</translation>
</message>
<message>
<source>Mean delay on the street, as a share</source>
<translation>Gemiddelde vertraging op straat, als aandeel</translation>
</message>
<message>
<source>Means unknown</source>
<translation>Betekent onbekend</translation>
</message>
<message>
<source>Method</source>
<translation>Methode</translation>
</message>
<message>
<source>Method and files</source>
<translation>Methode en bestanden</translation>
</message>
<message>
<source>Missing CRS, one LAYER=EPSG:N a line</source>
<translation>Ontbrekend CRS, één LAAG=EPSG:N per regel</translation>
</message>
<message>
<source>Model</source>
<translation>Model</translation>
</message>
<message>
<source>More settings</source>
<translation>Meer instellingen</translation>
</message>
<message>
<source>Most goods are not served: read the Notes. The fleet may not suit this city, or the satellites may be too few: change them under The day's rules.</source>
<translation>De meeste goederen worden niet bezorgd: lees de Opmerkingen. Misschien past de vloot niet bij deze stad, of zijn er te weinig kades: wijzig ze onder De regels van de dag.</translation>
</message>
<message>
<source>Most satellites</source>
<translation>Max. overslagpunten</translation>
</message>
<message>
<source>Most within walking distance</source>
<translation>Meeste binnen loopafstand</translation>
</message>
<message>
<source>Move a place</source>
<translation>Een plek verplaatsen</translation>
</message>
<message>
<source>Name</source>
<translation>Naam</translation>
</message>
<message>
<source>Network</source>
<translation>Netwerk</translation>
</message>
<message>
<source>Next: on the Satellites page, draw a water depot, where the vessels load.</source>
<translation>Volgende stap: teken op de pagina Kades een waterdepot, waar de vaartuigen laden.</translation>
</message>
<message>
<source>Next: on the Satellites page, set Draw to Satellites and draw some, or press Suggest.</source>
<translation>Volgende stap: kies op de pagina Kades voor Kades en teken er enkele, of druk op Voorstellen.</translation>
</message>
<message>
<source>No baseline yet: plan the trucks first</source>
<translation>Nog geen referentie: eerst de vrachtwagens plannen</translation>
</message>
<message>
<source>No canal within {metres} m</source>
<translation>Geen gracht binnen {metres} m</translation>
</message>
<message>
<source>No limits are known.</source>
<translation>Er zijn geen beperkingen bekend.</translation>
</message>
<message>
<source>No reach analysis yet: run it first</source>
<translation>Nog geen bereikanalyse: die eerst uitvoeren</translation>
</message>
<message>
<source>No route for {vessel_class}. {reason}</source>
<translation>Geen route voor {vessel_class}. {reason}</translation>
</message>
<message>
<source>Nominatim server</source>
<translation>Nominatim-server</translation>
</message>
<message>
<source>None: carts or light vehicles</source>
<translation>Geen: karren of lichte voertuigen</translation>
</message>
<message>
<source>Notes ({number})</source>
<translation>Opmerkingen ({number})</translation>
</message>
<message>
<source>Nothing found.</source>
<translation>Niets gevonden.</translation>
</message>
<message>
<source>Number</source>
<translation>Aantal</translation>
</message>
<message>
<source>Number of satellites</source>
<translation>Aantal overslagpunten</translation>
</message>
<message>
<source>Offline, from the wheels in</source>
<translation>Offline, uit de wheels in</translation>
</message>
<message>
<source>On the city's datum. Higher water takes headroom and adds depth.</source>
<translation>Ten opzichte van het peil van de stad. Hoger water kost doorvaarthoogte en geeft diepte.</translation>
</message>
<message>
<source>On the way</source>
<translation>Onderweg</translation>
</message>
<message>
<source>Only waterways and satellites</source>
<translation>Alleen vaarwegen en overslagpunten</translation>
</message>
<message>
<source>Open Plugins &gt; IWLT Planner &gt; Engine, or set IWLT_PYTHON.</source>
<translation>Open Plug-ins &gt; IWLT Planner &gt; Rekenkern, of stel IWLT_PYTHON in.</translation>
</message>
<message>
<source>Open a scenario</source>
<translation>Een scenario openen</translation>
</message>
<message>
<source>Open a scenario…</source>
<translation>Scenario openen…</translation>
</message>
<message>
<source>Open a study</source>
<translation>Een studie openen</translation>
</message>
<message>
<source>Open a study…</source>
<translation>Een studie openen…</translation>
</message>
<message>
<source>Open its folder</source>
<translation>De map openen</translation>
</message>
<message>
<source>Open or build a study first.</source>
<translation>Open of bouw eerst een studie.</translation>
</message>
<message>
<source>Open the PDF</source>
<translation>De pdf openen</translation>
</message>
<message>
<source>Open the sample town</source>
<translation>De voorbeeldstad openen</translation>
</message>
<message>
<source>OpenStreetMap file</source>
<translation>OpenStreetMap-bestand</translation>
</message>
<message>
<source>Optional</source>
<translation>Optioneel</translation>
</message>
<message>
<source>Optional: a file to supply the layers that you do not choose on the left.</source>
<translation>Optioneel: een bestand voor de lagen die u links niet kiest.</translation>
</message>
<message>
<source>Options…</source>
<translation>Opties…</translation>
</message>
<message>
<source>Or install Python 3.11, 3.12 or 3.13, and try again.</source>
<translation>Of installeer Python 3.11, 3.12 of 3.13 en probeer het opnieuw.</translation>
</message>
<message>
<source>Origins</source>
<translation>Herkomsten</translation>
</message>
<message>
<source>Other axes, one KEY=[VALUES] a line</source>
<translation>Andere assen, één SLEUTEL=[WAARDEN] per regel</translation>
</message>
<message>
<source>Other options</source>
<translation>Andere opties</translation>
</message>
<message>
<source>Other plans to compare</source>
<translation>Andere plannen om te vergelijken</translation>
</message>
<message>
<source>Other results for the workbook</source>
<translation>Andere resultaten voor de werkmap</translation>
</message>
<message>
<source>Our field</source>
<translation>Ons veld</translation>
</message>
<message>
<source>Out of reach</source>
<translation>Buiten bereik</translation>
</message>
<message>
<source>Overpass server</source>
<translation>Overpass-server</translation>
</message>
<message>
<source>Package index</source>
<translation>Pakketindex</translation>
</message>
<message>
<source>Page template</source>
<translation>Paginasjabloon</translation>
</message>
<message>
<source>Pages</source>
<translation>Pagina's</translation>
</message>
<message>
<source>Paper of single maps (default A4)</source>
<translation>Papier van losse kaarten (standaard A4)</translation>
</message>
<message>
<source>Parts of the style of {name} are left out, as they could run code or fetch files: {parts}.</source>
<translation>Delen van de stijl van {name} zijn weggelaten, omdat ze code kunnen uitvoeren of bestanden ophalen: {parts}.</translation>
</message>
<message>
<source>Passage profiles</source>
<translation>Doorvaartprofielen</translation>
</message>
<message>
<source>Passages on canals</source>
<translation>Passages op grachten</translation>
</message>
<message>
<source>Passages on streets</source>
<translation>Passages op straten</translation>
</message>
<message>
<source>Passages over bridges</source>
<translation>Passages over bruggen</translation>
</message>
<message>
<source>Pause</source>
<translation>Pauze</translation>
</message>
<message>
<source>Per day</source>
<translation>Per dag</translation>
</message>
<message>
<source>Pictures</source>
<translation>Afbeeldingen</translation>
</message>
<message>
<source>Place name, instead of an area</source>
<translation>Plaatsnaam, in plaats van een gebied</translation>
</message>
<message>
<source>Places</source>
<translation>Plekken</translation>
</message>
<message>
<source>Plan</source>
<translation>Plan</translation>
</message>
<message>
<source>Plan a day</source>
<translation>Een dag plannen</translation>
</message>
<message>
<source>Plan a day first.</source>
<translation>Plan eerst een dag.</translation>
</message>
<message>
<source>Plan the day</source>
<translation>De dag plannen</translation>
</message>
<message>
<source>Plan {number}</source>
<translation>Plan {number}</translation>
</message>
<message>
<source>Plans a grid of scenarios over several demand days, and finds the least that is enough.</source>
<translation>Plant een raster van scenario's over meerdere vraagdagen en vindt het minste dat volstaat.</translation>
</message>
<message>
<source>Plans to make: {number}</source>
<translation>Te maken plannen: {number}</translation>
</message>
<message>
<source>Plans which satellites open, every vessel and street trip and every transfer, to the minute. With no preset it takes the rules of horeca-crews and the study's fleet. Edits that you have not saved count.</source>
<translation>Plant welke overslagpunten opengaan, elke rit over water en straat en elke overslag, op de minuut. Zonder voorinstelling gelden de regels van horeca-crews en de vloot van de studie. Niet-opgeslagen bewerkingen tellen mee.</translation>
</message>
<message>
<source>Plans, the baseline first</source>
<translation>Plannen, de referentie eerst</translation>
</message>
<message>
<source>Play</source>
<translation>Afspelen</translation>
</message>
<message>
<source>Points, lines or areas, with their clearance.</source>
<translation>Punten, lijnen of vlakken, met hun doorvaarthoogte.</translation>
</message>
<message>
<source>Preset</source>
<translation>Voorinstelling</translation>
</message>
<message>
<source>Print with my edits</source>
<translation>Afdrukken met mijn bewerkingen</translation>
</message>
<message>
<source>Printing</source>
<translation>Afdrukken</translation>
</message>
<message>
<source>Printing the single maps</source>
<translation>De losse kaarten afdrukken</translation>
</message>
<message>
<source>Project with the layouts</source>
<translation>Project met de lay-outs</translation>
</message>
<message>
<source>Proposes quays where a vessel class can come, a street runs alongside and no bridge is in the way.</source>
<translation>Stelt kades voor waar een scheepsklasse kan komen, een straat langs loopt en geen brug in de weg ligt.</translation>
</message>
<message>
<source>Put the result on the map</source>
<translation>Het resultaat op de kaart zetten</translation>
</message>
<message>
<source>Python 3.11 or later, with the engine's packages. Nothing is installed into it.</source>
<translation>Python 3.11 of later, met de pakketten van de rekenkern. Er wordt niets in geïnstalleerd.</translation>
</message>
<message>
<source>Quays not chosen</source>
<translation>Niet gekozen kades</translation>
</message>
<message>
<source>Quays where goods may come ashore. You can draw them later.</source>
<translation>Kades waar goederen aan wal mogen. U kunt ze later tekenen.</translation>
</message>
<message>
<source>Reach</source>
<translation>Bereik</translation>
</message>
<message>
<source>Reach analysis</source>
<translation>Bereikanalyse</translation>
</message>
<message>
<source>Reach from the quay</source>
<translation>Bereik vanaf de kade</translation>
</message>
<message>
<source>Reach of each vessel class</source>
<translation>Bereik van elke scheepsklasse</translation>
</message>
<message>
<source>Reach of {name}</source>
<translation>Bereik van {name}</translation>
</message>
<message>
<source>Reach unknown: see the Canals page</source>
<translation>Bereik onbekend: zie de pagina Grachten</translation>
</message>
<message>
<source>Reach {number}</source>
<translation>Bereik {number}</translation>
</message>
<message>
<source>Recipe</source>
<translation>Recept</translation>
</message>
<message>
<source>Recomputes every rule from the plan's own tables, and fails if one is broken.</source>
<translation>Rekent elke regel na uit de tabellen van het plan zelf, en faalt als er een is overtreden.</translation>
</message>
<message>
<source>Redo</source>
<translation>Opnieuw</translation>
</message>
<message>
<source>Reference water level</source>
<translation>Referentiewaterstand</translation>
</message>
<message>
<source>Reference water level (m)</source>
<translation>Referentiewaterstand (m)</translation>
</message>
<message>
<source>Remove</source>
<translation>Verwijderen</translation>
</message>
<message>
<source>Reopen it</source>
<translation>Heropenen</translation>
</message>
<message>
<source>Replays</source>
<translation>Herhalingen</translation>
</message>
<message>
<source>Replays a plan under random delays: the chance of ending in time, and where delay builds up.</source>
<translation>Speelt een plan af met willekeurige vertragingen: de kans om op tijd te eindigen, en waar vertraging oploopt.</translation>
</message>
<message>
<source>Report</source>
<translation>Rapport</translation>
</message>
<message>
<source>Reports in this project</source>
<translation>Rapporten in dit project</translation>
</message>
<message>
<source>Results</source>
<translation>Resultaten</translation>
</message>
<message>
<source>Roaming vehicles (horeca-roaming)</source>
<translation>Rondrijdende voertuigen (horeca-roaming)</translation>
</message>
<message>
<source>Routes</source>
<translation>Routes</translation>
</message>
<message>
<source>Routes over unverified water</source>
<translation>Routes over ongeverifieerd water</translation>
</message>
<message>
<source>Run only this many plans, drawn at random</source>
<translation>Slechts zoveel plannen uitvoeren, willekeurig getrokken</translation>
</message>
<message>
<source>Sailing</source>
<translation>Varen</translation>
</message>
<message>
<source>Satellites</source>
<translation>Kades</translation>
</message>
<message>
<source>Satellites, instead of the study's</source>
<translation>Overslagpunten, in plaats van die van de studie</translation>
</message>
<message>
<source>Save edits</source>
<translation>Opslaan</translation>
</message>
<message>
<source>Save ours, to start from…</source>
<translation>Het onze opslaan, als begin…</translation>
</message>
<message>
<source>Save the recipe and build</source>
<translation>Recept opslaan en bouwen</translation>
</message>
<message>
<source>Save the scenario</source>
<translation>Het scenario opslaan</translation>
</message>
<message>
<source>Save the scenario…</source>
<translation>Scenario opslaan…</translation>
</message>
<message>
<source>Save the study as</source>
<translation>De studie opslaan als</translation>
</message>
<message>
<source>Saving the scenario</source>
<translation>Het scenario opslaan</translation>
</message>
<message>
<source>Scenario</source>
<translation>Scenario</translation>
</message>
<message>
<source>Scenario file, instead of a preset</source>
<translation>Scenariobestand, in plaats van een voorinstelling</translation>
</message>
<message>
<source>Search for</source>
<translation>Zoektijd</translation>
</message>
<message>
<source>Seed</source>
<translation>Startgetal</translation>
</message>
<message>
<source>Set it up in an environment of its own</source>
<translation>In een eigen omgeving installeren</translation>
</message>
<message>
<source>Set up</source>
<translation>Installeren</translation>
</message>
<message>
<source>Set up the engine</source>
<translation>De rekenkern installeren</translation>
</message>
<message>
<source>Sets plans side by side: their figures, and which streets gain and lose against the first.</source>
<translation>Zet plannen naast elkaar: hun cijfers, en welke straten winnen en verliezen ten opzichte van het eerste.</translation>
</message>
<message>
<source>Setting up the engine</source>
<translation>De rekenkern installeren</translation>
</message>
<message>
<source>Share of a figure that is put down to chance</source>
<translation>Aandeel van een cijfer dat aan toeval wordt toegeschreven</translation>
</message>
<message>
<source>Share to serve</source>
<translation>Te bedienen aandeel</translation>
</message>
<message>
<source>Shortest by</source>
<translation>Kortste naar</translation>
</message>
<message>
<source>Shortest distance (p-median)</source>
<translation>Kortste afstand (p-mediaan)</translation>
</message>
<message>
<source>Shows where each class can sail there and back from a water depot, what stops it, what each single change would open, and what to survey first. Set water_level_m to try another water level.</source>
<translation>Toont waar elke klasse vanaf een waterdepot heen en terug kan varen, wat haar tegenhoudt, wat elke afzonderlijke ingreep zou openen en wat eerst moet worden ingemeten. Stel water_level_m in om een andere waterstand te proberen.</translation>
</message>
<message>
<source>Single maps</source>
<translation>Losse kaarten</translation>
</message>
<message>
<source>Sites</source>
<translation>Locaties</translation>
</message>
<message>
<source>Sites {number}</source>
<translation>Locaties {number}</translation>
</message>
<message>
<source>Solution</source>
<translation>Oplossing</translation>
</message>
<message>
<source>Solve a benchmark instance</source>
<translation>Een benchmarkinstantie oplossen</translation>
</message>
<message>
<source>Solve each plan this many times more, to measure that</source>
<translation>Elk plan zoveel keer extra oplossen, om dat te meten</translation>
</message>
<message>
<source>Solves a two-echelon routing instance that has no map, with any of the methods.</source>
<translation>Lost een routeringsinstantie met twee echelons en zonder kaart op, met een van de methoden.</translation>
</message>
<message>
<source>Staff at each</source>
<translation>Medewerkers per punt</translation>
</message>
<message>
<source>Starting the engine</source>
<translation>De rekenkern starten</translation>
</message>
<message>
<source>Stop and keep the best</source>
<translation>Stoppen en beste houden</translation>
</message>
<message>
<source>Stops at customers</source>
<translation>Stops bij klanten</translation>
</message>
<message>
<source>Street depots</source>
<translation>Straatdepots</translation>
</message>
<message>
<source>Street routes</source>
<translation>Routes over straat</translation>
</message>
<message>
<source>Street vehicles</source>
<translation>Straatvoertuigen</translation>
</message>
<message>
<source>Street vehicles alone for {plan}</source>
<translation>Alleen wegvoertuigen voor {plan}</translation>
</message>
<message>
<source>Street within (m)</source>
<translation>Straat binnen (m)</translation>
</message>
<message>
<source>Streets</source>
<translation>Straten</translation>
</message>
<message>
<source>Streets, canals, bridges and businesses in your area are downloaded, or cut from the file below. A layer that you choose on the left replaces that of OpenStreetMap.</source>
<translation>Straten, grachten, bruggen en bedrijven in uw gebied worden gedownload, of uit het bestand hieronder geknipt. Een laag die u links kiest, vervangt die van OpenStreetMap.</translation>
</message>
<message>
<source>Stress a plan</source>
<translation>Een plan op de proef stellen</translation>
</message>
<message>
<source>Stress test</source>
<translation>Stresstest</translation>
</message>
<message>
<source>Stress test {number}</source>
<translation>Stresstest {number}</translation>
</message>
<message>
<source>Stress the plan</source>
<translation>Het plan op de proef stellen</translation>
</message>
<message>
<source>Study</source>
<translation>Studie</translation>
</message>
<message>
<source>Study, for its fleet</source>
<translation>Studie, voor de vloot</translation>
</message>
<message>
<source>Study, to plan again with closures</source>
<translation>Studie, om opnieuw te plannen met stremmingen</translation>
</message>
<message>
<source>Suggest</source>
<translation>Voorstellen</translation>
</message>
<message>
<source>Suggest quays</source>
<translation>Kades voorstellen</translation>
</message>
<message>
<source>Suggested quays</source>
<translation>Voorgestelde kades</translation>
</message>
<message>
<source>Suggestions {number}</source>
<translation>Voorstellen {number}</translation>
</message>
<message>
<source>Summary</source>
<translation>Samenvatting</translation>
</message>
<message>
<source>Sweep</source>
<translation>Scenarioreeks</translation>
</message>
<message>
<source>Sweep file</source>
<translation>Bestand met de scenarioreeks</translation>
</message>
<message>
<source>Sweep from a file…</source>
<translation>Reeks uit een bestand…</translation>
</message>
<message>
<source>Sweep scenarios</source>
<translation>Een reeks scenario's doorrekenen</translation>
</message>
<message>
<source>Sweep {number}</source>
<translation>Scenarioreeks {number}</translation>
</message>
<message>
<source>Table {name} is left out. Take the "|" out of its name.</source>
<translation>Tabel {name} is weggelaten. Haal de "|" uit de naam.</translation>
</message>
<message>
<source>Tables</source>
<translation>Tabellen</translation>
</message>
<message>
<source>That report's layouts are no longer in the project.</source>
<translation>De lay-outs van dat rapport staan niet meer in het project.</translation>
</message>
<message>
<source>The data</source>
<translation>De gegevens</translation>
</message>
<message>
<source>The day's rules</source>
<translation>De regels van de dag</translation>
</message>
<message>
<source>The download of uv is damaged. Try again.</source>
<translation>De download van uv is beschadigd. Probeer het opnieuw.</translation>
</message>
<message>
<source>The edits of {name} cannot be saved. They are kept, and count in every run. Free some space, or make {file} and its folder writable. ({cause})</source>
<translation>De wijzigingen in {name} kunnen niet worden opgeslagen. Ze blijven bewaard en tellen mee in elke berekening. Maak ruimte vrij, of maak {file} en de map ervan schrijfbaar. ({cause})</translation>
</message>
<message>
<source>The engine is not set up yet. That takes a few minutes, once.</source>
<translation>De rekenkern is nog niet geïnstalleerd. Dat duurt eenmalig enkele minuten.</translation>
</message>
<message>
<source>The engine is ready.</source>
<translation>De rekenkern is gereed.</translation>
</message>
<message>
<source>The engine of IWLT Planner</source>
<translation>De rekenkern van IWLT Planner</translation>
</message>
<message>
<source>The engine stopped: {cause}</source>
<translation>De rekenkern is gestopt: {cause}</translation>
</message>
<message>
<source>The engine was ended from outside, or ran out of memory. Your study and earlier runs are whole; run it again.</source>
<translation>De rekenkern is van buitenaf beëindigd of had te weinig geheugen. Uw studie en eerdere berekeningen zijn intact; start opnieuw.</translation>
</message>
<message>
<source>The engine's set-up did not finish. Set it up again to repair it.</source>
<translation>De installatie van de rekenkern is niet voltooid. Installeer opnieuw om dat te herstellen.</translation>
</message>
<message>
<source>The first {number} are listed; the map has all.</source>
<translation>De eerste {number} staan in de lijst; de kaart heeft ze alle.</translation>
</message>
<message>
<source>The logo {file} cannot be read. Choose a PNG, JPEG or SVG.</source>
<translation>Het logo {file} kan niet worden gelezen. Kies een PNG, JPEG of SVG.</translation>
</message>
<message>
<source>The map is empty. Add a background map, and zoom to your city.</source>
<translation>De kaart is leeg. Voeg een achtergrondkaart toe en zoom naar uw stad.</translation>
</message>
<message>
<source>The map's extent</source>
<translation>Het kaartbereik</translation>
</message>
<message>
<source>The median, for cells as wide as the canals</source>
<translation>De mediaan, voor cellen zo breed als de grachten</translation>
</message>
<message>
<source>The new Python leaves its environment for {folder}. Choose a Python of your own.</source>
<translation>De nieuwe Python verlaat zijn omgeving voor {folder}. Kies een eigen Python.</translation>
</message>
<message>
<source>The project's layers</source>
<translation>De projectlagen</translation>
</message>
<message>
<source>The rest is in View &gt; Panels &gt; Log Messages.</source>
<translation>De rest staat in Beeld &gt; Panelen &gt; Logboekmeldingen.</translation>
</message>
<message>
<source>The set-up failed: {cause} Check the connection and the free space, and try again.</source>
<translation>De installatie is mislukt: {cause} Controleer de verbinding en de vrije ruimte, en probeer het opnieuw.</translation>
</message>
<message>
<source>The shallowest cell</source>
<translation>De ondiepste cel</translation>
</message>
<message>
<source>The study has changed since these were run: {runs}.</source>
<translation>De studie is gewijzigd sinds deze zijn uitgevoerd: {runs}.</translation>
</message>
<message>
<source>The study has changed since this plan was made.</source>
<translation>De studie is gewijzigd sinds dit plan is gemaakt.</translation>
</message>
<message>
<source>The study has changed since this was made.</source>
<translation>De studie is gewijzigd sinds dit is gemaakt.</translation>
</message>
<message>
<source>The tested versions cannot be had here; trying others</source>
<translation>De geteste versies zijn hier niet te krijgen; andere worden geprobeerd</translation>
</message>
<message>
<source>The water level at which your clearances and depths hold, on the city's datum.</source>
<translation>De waterstand waarbij uw doorvaarthoogten en diepten gelden, ten opzichte van het peil van de stad.</translation>
</message>
<message>
<source>The water's outline, to measure widths from.</source>
<translation>De omtrek van het water, om breedten aan te meten.</translation>
</message>
<message>
<source>There and back</source>
<translation>Heen en terug</translation>
</message>
<message>
<source>There and back, unverified</source>
<translation>Heen en terug, ongeverifieerd</translation>
</message>
<message>
<source>This is a bug in IWLT Planner; please report it: {cause}</source>
<translation>Dit is een fout in IWLT Planner; meld die alstublieft: {cause}</translation>
</message>
<message>
<source>This version of the plugin needs a newer engine. Set it up again.</source>
<translation>Deze versie van de plug-in vraagt een nieuwere rekenkern. Installeer die opnieuw.</translation>
</message>
<message>
<source>Tick at least one other plan.</source>
<translation>Vink minstens één ander plan aan.</translation>
</message>
<message>
<source>Time limit (s)</source>
<translation>Tijdslimiet (s)</translation>
</message>
<message>
<source>Timeline</source>
<translation>Tijdlijn</translation>
</message>
<message>
<source>Title</source>
<translation>Titel</translation>
</message>
<message>
<source>Transfer</source>
<translation>Overslag</translation>
</message>
<message>
<source>Transfers</source>
<translation>Overslagmomenten</translation>
</message>
<message>
<source>Trucks</source>
<translation>Vrachtwagens</translation>
</message>
<message>
<source>Turns a plan into one HTML file that works offline, a workbook of all its tables, or a picture.</source>
<translation>Maakt van een plan één HTML-bestand dat offline werkt, een werkmap met al zijn tabellen, of een afbeelding.</translation>
</message>
<message>
<source>Turns a plan into print layouts and one PDF, with a sheet for each satellite. A baseline, other options, a reach analysis and a stress test each add pages. Title, author, logo, colours, language and template default to the house style on the dock's Report page.</source>
<translation>Maakt van een plan afdruklay-outs en één pdf, met een blad per overslagpunt. Een referentie, andere opties, een bereikanalyse en een stresstest voegen elk pagina's toe. Titel, auteur, logo, kleuren, taal en sjabloon komen standaard uit de huisstijl op de pagina Rapport van het paneel.</translation>
</message>
<message>
<source>Undo</source>
<translation>Ongedaan</translation>
</message>
<message>
<source>Unserved ({number})</source>
<translation>Niet bediend ({number})</translation>
</message>
<message>
<source>Unverified water</source>
<translation>Ongeverifieerd water</translation>
</message>
<message>
<source>Use this Python</source>
<translation>Deze Python gebruiken</translation>
</message>
<message>
<source>Vessel class</source>
<translation>Scheepsklasse</translation>
</message>
<message>
<source>Vessel class (default: the slimmest)</source>
<translation>Scheepsklasse (standaard: de smalste)</translation>
</message>
<message>
<source>Vessel class, street vehicle, walk, cycle, drive or multimodal</source>
<translation>Scheepsklasse, straatvoertuig, walk, cycle, drive of multimodal</translation>
</message>
<message>
<source>Vessel classes</source>
<translation>Scheepsklassen</translation>
</message>
<message>
<source>Vessel classes, one a line (default: all)</source>
<translation>Scheepsklassen, één per regel (standaard: alle)</translation>
</message>
<message>
<source>Vessel routes</source>
<translation>Vaarroutes</translation>
</message>
<message>
<source>Vessels</source>
<translation>Schepen</translation>
</message>
<message>
<source>Vessels at a depot</source>
<translation>Schepen bij een depot</translation>
</message>
<message>
<source>Vessels at a quay</source>
<translation>Schepen aan een kade</translation>
</message>
<message>
<source>Walking distance</source>
<translation>Loopafstand</translation>
</message>
<message>
<source>Walking distance that counts as covered (m)</source>
<translation>Loopafstand die als gedekt telt (m)</translation>
</message>
<message>
<source>Waste collection (waste)</source>
<translation>Afvalinzameling (waste)</translation>
</message>
<message>
<source>Water</source>
<translation>Water</translation>
</message>
<message>
<source>Water areas, to measure widths from</source>
<translation>Watervlakken, om breedten aan te meten</translation>
</message>
<message>
<source>Water depots</source>
<translation>Waterdepots</translation>
</message>
<message>
<source>Water level</source>
<translation>Waterstand</translation>
</message>
<message>
<source>Water level (m)</source>
<translation>Waterstand (m)</translation>
</message>
<message>
<source>Water levels to try, one a line</source>
<translation>Te proberen waterstanden, één per regel</translation>
</message>
<message>
<source>Water within reach</source>
<translation>Water binnen bereik</translation>
</message>
<message>
<source>Waterways</source>
<translation>Vaarwegen</translation>
</message>
<message>
<source>Waterways: {waterways}, bridges and locks: {structures}, streets: {streets}, businesses: {customers}, satellites: {satellites}, depots: {depots}.</source>
<translation>Vaarwegen: {waterways}, bruggen en sluizen: {structures}, straten: {streets}, bedrijven: {customers}, overslagpunten: {satellites}, depots: {depots}.</translation>
</message>
<message>
<source>Web map</source>
<translation>Webkaart</translation>
</message>
<message>
<source>What does each code mean?</source>
<translation>Wat betekent elke code?</translation>
</message>
<message>
<source>What goes in</source>
<translation>Wat erin komt</translation>
</message>
<message>
<source>What if things go wrong?</source>
<translation>Wat als het tegenzit?</translation>
</message>
<message>
<source>Where no truck can drive, set Trucks to "None: carts or light vehicles".</source>
<translation>Waar geen vrachtwagen kan rijden, zet Vrachtwagens op "Geen: karren of lichte voertuigen".</translation>
</message>
<message>
<source>Where places join</source>
<translation>Waar plekken aansluiten</translation>
</message>
<message>
<source>Where vessels load, and where street vehicles start. You can draw them later.</source>
<translation>Waar schepen laden en straatvoertuigen beginnen. U kunt ze later tekenen.</translation>
</message>
<message>
<source>While the day plays</source>
<translation>Terwijl de dag afspeelt</translation>
</message>
<message>
<source>Whole day</source>
<translation>Hele dag</translation>
</message>
<message>
<source>Whose data it is. The report prints this under its maps.</source>
<translation>Van wie de gegevens zijn. Het rapport zet dit onder de kaarten.</translation>
</message>
<message>
<source>Window (h)</source>
<translation>Venster (u)</translation>
</message>
<message>
<source>Window opens</source>
<translation>Venster opent</translation>
</message>
<message>
<source>Work out the benefit of fewer and more quays</source>
<translation>Het nut van minder en meer kades berekenen</translation>
</message>
<message>
<source>Workbook</source>
<translation>Werkmap</translation>
</message>
<message>
<source>Working out the reach…</source>
<translation>Het bereik berekenen…</translation>
</message>
<message>
<source>Write the sample town</source>
<translation>De voorbeeldstad schrijven</translation>
</message>
<message>
<source>Writes the network of a vessel class, a street vehicle or all together as GraphML.</source>
<translation>Schrijft het netwerk van een scheepsklasse, een straatvoertuig of alles samen als GraphML.</translation>
</message>
<message>
<source>Writes the source files and the recipe of a generated canal town. Build a study from the recipe.</source>
<translation>Schrijft de bronbestanden en het recept van een gegenereerde grachtenstad. Bouw een studie uit het recept.</translation>
</message>
<message>
<source>Writing the sample town</source>
<translation>De voorbeeldstad schrijven</translation>
</message>
<message>
<source>Writing {file}</source>
<translation>{file} schrijven</translation>
</message>
<message>
<source>Wrote {file}</source>
<translation>{file} is geschreven</translation>
</message>
<message>
<source>Wrote {path}</source>
<translation>{path} is geschreven</translation>
</message>
<message>
<source>Your column</source>
<translation>Uw kolom</translation>
</message>
<message>
<source>Zones</source>
<translation>Zones</translation>
</message>
<message>
<source>against the line</source>
<translation>tegen de lijn in</translation>
</message>
<message>
<source>along the line</source>
<translation>met de lijn mee</translation>
</message>
<message>
<source>as in the plan</source>
<translation>zoals in het plan</translation>
</message>
<message>
<source>both ways</source>
<translation>beide richtingen</translation>
</message>
<message>
<source>cost</source>
<translation>kosten</translation>
</message>
<message>
<source>default</source>
<translation>standaard</translation>
</message>
<message>
<source>kg CO2e</source>
<translation>kg CO2e</translation>
</message>
<message>
<source>no</source>
<translation>nee</translation>
</message>
<message>
<source>no limit</source>
<translation>geen beperking</translation>
</message>
<message>
<source>not decided</source>
<translation>niet beslist</translation>
</message>
<message>
<source>satellites</source>
<translation>overslagpunten</translation>
</message>
<message>
<source>served</source>
<translation>bediend</translation>
</message>
<message>
<source>staff</source>
<translation>medewerkers</translation>
</message>
<message>
<source>street km</source>
<translation>km straat</translation>
</message>
<message>
<source>unknown</source>
<translation>onbekend</translation>
</message>
<message>
<source>unlimited</source>
<translation>onbeperkt</translation>
</message>
<message>
<source>vessels</source>
<translation>schepen</translation>
</message>
<message>
<source>water km</source>
<translation>km water</translation>
</message>
<message>
<source>yes</source>
<translation>ja</translation>
</message>
<message>
<source>{address} cannot be reached: {cause}. Check the proxy in the network options of QGIS.</source>
<translation>{address} is niet bereikbaar: {cause}. Controleer de proxy in de netwerkopties van QGIS.</translation>
</message>
<message>
<source>{address} has no uv for this computer.</source>
<translation>{address} heeft geen uv voor deze computer.</translation>
</message>
<message>
<source>{file} cannot be copied: {cause}</source>
<translation>{file} kan niet worden gekopieerd: {cause}</translation>
</message>
<message>
<source>{file} cannot be edited. Copy it to a folder of your own.</source>
<translation>{file} kan niet worden bewerkt. Kopieer het naar een eigen map.</translation>
</message>
<message>
<source>{file} cannot be written. Close it in other programs, free some space, or choose another folder.</source>
<translation>{file} kan niet worden geschreven. Sluit het in andere programma's, maak ruimte vrij of kies een andere map.</translation>
</message>
<message>
<source>{file} exists already. Choose another name.</source>
<translation>{file} bestaat al. Kies een andere naam.</translation>
</message>
<message>
<source>{file} has format version {found}, and this plugin reads up to {known}. Update IWLT Planner.</source>
<translation>{file} heeft formaatversie {found}, en deze plug-in leest tot en met {known}. Werk IWLT Planner bij.</translation>
</message>
<message>
<source>{file} has no room for the report. Give it an item with the id "content", of at least {} by {} mm.</source>
<translation>{file} heeft geen plaats voor het rapport. Geef het een item met de id "content", van minstens {} bij {} mm.</translation>
</message>
<message>
<source>{file} has the wrong file type. End its name in {ending}.</source>
<translation>{file} heeft het verkeerde bestandstype. Laat de naam eindigen op {ending}.</translation>
</message>
<message>
<source>{file} is a folder. Name a file.</source>
<translation>{file} is een map. Noem een bestand.</translation>
</message>
<message>
<source>{file} is a {found} file. Choose a {wanted} file.</source>
<translation>{file} is een bestand van het type {found}. Kies er een van het type {wanted}.</translation>
</message>
<message>
<source>{file} is also an input. Give the output another name.</source>
<translation>{file} is ook invoer. Geef de uitvoer een andere naam.</translation>
</message>
<message>
<source>{file} is not a QGIS layout template. Choose a .qpt file.</source>
<translation>{file} is geen lay-outsjabloon van QGIS. Kies een .qpt-bestand.</translation>
</message>
<message>
<source>{file} is open in QGIS. Choose another name, or remove its layers first.</source>
<translation>{file} is geopend in QGIS. Kies een andere naam, of verwijder eerst de lagen ervan.</translation>
</message>
<message>
<source>{file} was not made by IWLT Planner, or it is missing or damaged. Choose another file.</source>
<translation>{file} is niet door IWLT Planner gemaakt, of ontbreekt of is beschadigd. Kies een ander bestand.</translation>
</message>
<message>
<source>{folder} holds no wheels. Choose another folder, or none.</source>
<translation>{folder} bevat geen wheels. Kies een andere map, of geen.</translation>
</message>
<message>
<source>{name} has no choice "{wrong}". Choose from {values}.</source>
<translation>{name} heeft geen keuze "{wrong}". Kies uit {values}.</translation>
</message>
<message>
<source>{name} reaches {reached} of {satellites} satellites, and {km:.1f} of {total:.1f} km of water.</source>
<translation>{name} bereikt {reached} van {satellites} overslagpunten, en {km:.1f} van {total:.1f} km water.</translation>
</message>
<message>
<source>{name}: 1 pages</source>
<translation>{name}: 1 pagina's</translation>
</message>
<message>
<source>{name}: 2 quay sheets</source>
<translation>{name}: 2 kadebladen</translation>
</message>
<message>
<source>{name}: 3 annex</source>
<translation>{name}: 3 bijlage</translation>
</message>
<message>
<source>{name}: closed</source>
<translation>{name}: gesloten</translation>
</message>
<message>
<source>{program} cannot be started. Set up the engine, or choose another Python.</source>
<translation>{program} kan niet worden gestart. Installeer de rekenkern, of kies een andere Python.</translation>
</message>
<message>
<source>{python} lacks these packages: {packages}. Install them, or let the plugin set up its own.</source>
<translation>{python} mist deze pakketten: {packages}. Installeer ze, of laat de plug-in een eigen omgeving maken.</translation>
</message>
<message>
<source>{stress} tests another plan than {plan}. Run the stress test on this plan, or leave it out.</source>
<translation>{stress} test een ander plan dan {plan}. Voer de stresstest op dit plan uit, of laat die weg.</translation>
</message>
<message>
<source>{text} is not a number.</source>
<translation>{text} is geen getal.</translation>
</message>
<message>
<source>{title} (stale)</source>
<translation>{title} (verouderd)</translation>
</message>
<message>
<source>{title} ({number} more waiting)</source>
<translation>{title} (nog {number} in de wacht)</translation>
</message>
<message>
<source>{vessel_class}: {distance_m:.0f} m in {duration_min:.0f} min; {unverified_m:.0f} m unverified.</source>
<translation>{vessel_class}: {distance_m:.0f} m in {duration_min:.0f} min; {unverified_m:.0f} m ongeverifieerd.</translation>
</message>
<message>
<source>Air draught</source>
<translation>Kruiphoogte</translation>
</message>
<message>
<source>Beam</source>
<translation>Scheepsbreedte</translation>
</message>
<message>
<source>Bed level</source>
<translation>Bodemhoogte</translation>
</message>
<message>
<source>CO2e</source>
<translation>CO2e</translation>
</message>
<message>
<source>CO2e from fuel</source>
<translation>CO2e uit brandstof</translation>
</message>
<message>
<source>Capacity</source>
<translation>Capaciteit</translation>
</message>
<message>
<source>Clearance</source>
<translation>Doorvaarthoogte</translation>
</message>
<message>
<source>Clearance when open</source>
<translation>Doorvaarthoogte in open stand</translation>
</message>
<message>
<source>Closed</source>
<translation>Gesloten</translation>
</message>
<message>
<source>Closed to classes</source>
<translation>Gesloten voor klassen</translation>
</message>
<message>
<source>Compulsory within reach</source>
<translation>Verplicht binnen bereik</translation>
</message>
<message>
<source>Cost</source>
<translation>Kosten</translation>
</message>
<message>
<source>Cost per day</source>
<translation>Kosten per dag</translation>
</message>
<message>
<source>Cost per hour</source>
<translation>Kosten per uur</translation>
</message>
<message>
<source>Cost per km</source>
<translation>Kosten per km</translation>
</message>
<message>
<source>Cost per unit</source>
<translation>Kosten per eenheid</translation>
</message>
<message>
<source>Cycling</source>
<translation>Fietsen</translation>
</message>
<message>
<source>Deepest vessel</source>
<translation>Grootste diepgang</translation>
</message>
<message>
<source>Delay</source>
<translation>Vertraging</translation>
</message>
<message>
<source>Demand</source>
<translation>Vraag</translation>
</message>
<message>
<source>Depth</source>
<translation>Diepte</translation>
</message>
<message>
<source>Direction</source>
<translation>Richting</translation>
</message>
<message>
<source>Direction for cycling</source>
<translation>Richting voor fietsen</translation>
</message>
<message>
<source>Direction for driving</source>
<translation>Richting voor rijden</translation>
</message>
<message>
<source>Draught</source>
<translation>Diepgang</translation>
</message>
<message>
<source>Driving</source>
<translation>Rijden</translation>
</message>
<message>
<source>Electricity</source>
<translation>Elektriciteit</translation>
</message>
<message>
<source>Empties to take back</source>
<translation>Retouremballage</translation>
</message>
<message>
<source>Energy</source>
<translation>Energie</translation>
</message>
<message>
<source>Fuel</source>
<translation>Brandstof</translation>
</message>
<message>
<source>Goods on the street</source>
<translation>Goederen over straat</translation>
</message>
<message>
<source>Heaviest vehicle</source>
<translation>Zwaarste voertuig</translation>
</message>
<message>
<source>Heavy vehicle distance</source>
<translation>Afstand zwaar verkeer</translation>
</message>
<message>
<source>Heavy vehicle trips</source>
<translation>Ritten zwaar verkeer</translation>
</message>
<message>
<source>Hours</source>
<translation>Openingstijden</translation>
</message>
<message>
<source>Id</source>
<translation>Id</translation>
</message>
<message>
<source>Kind</source>
<translation>Soort</translation>
</message>
<message>
<source>Length</source>
<translation>Lengte</translation>
</message>
<message>
<source>Level (1 on a bridge, -1 in a tunnel)</source>
<translation>Niveau (1 op een brug, -1 in een tunnel)</translation>
</message>
<message>
<source>Level (1 on an aqueduct)</source>
<translation>Niveau (1 op een aquaduct)</translation>
</message>
<message>
<source>Loaded weight</source>
<translation>Beladen gewicht</translation>
</message>
<message>
<source>Loading time per unit</source>
<translation>Laadtijd per eenheid</translation>
</message>
<message>
<source>Longest stay</source>
<translation>Langste ligtijd</translation>
</message>
<message>
<source>Longest vessel</source>
<translation>Langste schip</translation>
</message>
<message>
<source>Most goods a day</source>
<translation>Meeste goederen per dag</translation>
</message>
<message>
<source>Most staff</source>
<translation>Meeste medewerkers</translation>
</message>
<message>
<source>NOx</source>
<translation>NOx</translation>
</message>
<message>
<source>Number available</source>
<translation>Aantal beschikbaar</translation>
</message>
<message>
<source>Passage profile</source>
<translation>Doorvaartprofiel</translation>
</message>
<message>
<source>Range</source>
<translation>Actieradius</translation>
</message>
<message>
<source>Road wear</source>
<translation>Wegslijtage</translation>
</message>
<message>
<source>Share served</source>
<translation>Aandeel bediend</translation>
</message>
<message>
<source>Source of the depth</source>
<translation>Bron van de diepte</translation>
</message>
<message>
<source>Source of the regulated limits</source>
<translation>Bron van de voorgeschreven beperkingen</translation>
</message>
<message>
<source>Source of the width</source>
<translation>Bron van de breedte</translation>
</message>
<message>
<source>Source of these figures</source>
<translation>Bron van deze cijfers</translation>
</message>
<message>
<source>Speed</source>
<translation>Snelheid</translation>
</message>
<message>
<source>Speed limit</source>
<translation>Maximumsnelheid</translation>
</message>
<message>
<source>Status</source>
<translation>Status</translation>
</message>
<message>
<source>Storage</source>
<translation>Opslag</translation>
</message>
<message>
<source>Street distance</source>
<translation>Afstand over straat</translation>
</message>
<message>
<source>Street staff</source>
<translation>Medewerkers op straat</translation>
</message>
<message>
<source>Tallest vessel</source>
<translation>Hoogste schip</translation>
</message>
<message>
<source>Time at the door</source>
<translation>Tijd aan de deur</translation>
</message>
<message>
<source>Time at the door per unit</source>
<translation>Tijd aan de deur per eenheid</translation>
</message>
<message>
<source>Time per customer</source>
<translation>Tijd per klant</translation>
</message>
<message>
<source>Time per loading</source>
<translation>Tijd per belading</translation>
</message>
<message>
<source>Time per transfer</source>
<translation>Tijd per overslag</translation>
</message>
<message>
<source>Transfers at a time</source>
<translation>Gelijktijdige overslagen</translation>
</message>
<message>
<source>Trips from road depots</source>
<translation>Ritten vanaf wegdepots</translation>
</message>
<message>
<source>Type</source>
<translation>Type</translation>
</message>
<message>
<source>Volume served</source>
<translation>Bediend volume</translation>
</message>
<message>
<source>Walking</source>
<translation>Lopen</translation>
</message>
<message>
<source>Water distance</source>
<translation>Afstand over water</translation>
</message>
<message>
<source>Waterway</source>
<translation>Vaarweg</translation>
</message>
<message>
<source>Weight of the street fleet</source>
<translation>Gewicht van de straatvloot</translation>
</message>
<message>
<source>Widest vehicle</source>
<translation>Breedste voertuig</translation>
</message>
<message>
<source>Widest vessel</source>
<translation>Breedste schip</translation>
</message>
<message>
<source>Width</source>
<translation>Breedte</translation>
</message>
</context>
</TS>
