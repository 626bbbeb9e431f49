<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE transitSchedule SYSTEM "http://www.matsim.org/files/dtd/transitSchedule_v2.dtd">
<transitSchedule>
	<transitStops>
		<stopFacility id="green" name="Village Green" x="0" y="100" linkRefId="ba"/>
		<stopFacility id="square" name="Market Square" x="8000" y="100" linkRefId="cd"/>
		<stopFacility id="park" name="Parkway" x="2000" y="-130" linkRefId="db"/>
		<stopFacility id="central" name="Central" x="8000" y="-200" linkRefId="bd"/>
	</transitStops>
	<transitLine id="7">
		<transitRoute id="in">
			<transportMode>bus</transportMode>
			<routeProfile>
				<stop refId="green" departureOffset="00:00:00"/>
				<stop refId="square" arrivalOffset="00:20:00"/>
			</routeProfile>
			<route><link refId="ba"/><link refId="ab"/><link refId="bc"/><link refId="cd"/></route>
			<departures>
				<departure id="in1" departureTime="07:05:00"/>
				<departure id="in2" departureTime="07:35:00"/>
			</departures>
		</transitRoute>
		<transitRoute id="out">
			<transportMode>bus</transportMode>
			<routeProfile>
				<stop refId="square" departureOffset="00:00:00"/>
				<stop refId="green" arrivalOffset="00:20:00"/>
			</routeProfile>
			<route><link refId="cd"/><link refId="dc"/><link refId="cb"/><link refId="ba"/></route>
			<departures>
				<departure id="out1" departureTime="17:05:00"/>
				<departure id="out2" departureTime="17:35:00"/>
			</departures>
		</transitRoute>
	</transitLine>
	<transitLine id="S1">
		<transitRoute id="in">
			<transportMode>rail</transportMode>
			<routeProfile>
				<stop refId="park" departureOffset="00:00:00"/>
				<stop refId="central" arrivalOffset="00:05:00"/>
			</routeProfile>
			<route><link refId="db"/><link refId="bd"/></route>
			<departures>
				<departure id="in1" departureTime="07:10:00"/>
				<departure id="in2" departureTime="07:40:00"/>
			</departures>
		</transitRoute>
		<transitRoute id="out">
			<transportMode>rail</transportMode>
			<routeProfile>
				<stop refId="central" departureOffset="00:00:00"/>
				<stop refId="park" arrivalOffset="00:05:00"/>
			</routeProfile>
			<route><link refId="bd"/><link refId="db"/></route>
			<departures>
				<departure id="out1" departureTime="17:10:00"/>
				<departure id="out2" departureTime="17:40:00"/>
			</departures>
		</transitRoute>
	</transitLine>
</transitSchedule>
