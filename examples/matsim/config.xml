<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE config SYSTEM "http://www.matsim.org/files/dtd/config_v2.dtd">
<config>
	<module name="network">
		<param name="inputNetworkFile" value="network.xml"/>
	</module>
	<module name="plans">
		<param name="inputPlansFile" value="population.xml"/>
	</module>
	<module name="transit">
		<param name="useTransit" value="true"/>
		<param name="transitScheduleFile" value="schedule.xml"/>
	</module>
	<module name="routing">
		<param name="networkModes" value="car"/>
		<parameterset type="teleportedModeParameters">
			<param name="mode" value="walk"/>
			<param name="teleportedModeSpeed" value="1.3"/>
		</parameterset>
		<parameterset type="teleportedModeParameters">
			<param name="mode" value="bike"/>
			<param name="teleportedModeSpeed" value="5.2"/>
		</parameterset>
	</module>
</config>
