<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE network SYSTEM "http://www.matsim.org/files/dtd/network_v2.dtd">
<!-- A village at a, a station at b and the centre at d. The road from b to c has a bypass by e. -->
<network>
	<nodes>
		<node id="a" x="0" y="0"/>
		<node id="b" x="2000" y="0"/>
		<node id="c" x="6000" y="0"/>
		<node id="d" x="8000" y="0"/>
		<node id="e" x="4000" y="2000"/>
	</nodes>
	<links>
		<link id="ab" from="a" to="b" length="2000" freespeed="10" capacity="900" permlanes="1" modes="car,bus"/>
		<link id="ba" from="b" to="a" length="2000" freespeed="10" capacity="900" permlanes="1" modes="car,bus"/>
		<link id="bc" from="b" to="c" length="4000" freespeed="20" capacity="900" permlanes="1" modes="car,bus"/>
		<link id="cb" from="c" to="b" length="4000" freespeed="20" capacity="900" permlanes="1" modes="car,bus"/>
		<link id="cd" from="c" to="d" length="2000" freespeed="10" capacity="900" permlanes="1" modes="car,bus"/>
		<link id="dc" from="d" to="c" length="2000" freespeed="10" capacity="900" permlanes="1" modes="car,bus"/>
		<link id="be" from="b" to="e" length="3000" freespeed="20" capacity="900" permlanes="1" modes="car,bus"/>
		<link id="eb" from="e" to="b" length="3000" freespeed="20" capacity="900" permlanes="1" modes="car,bus"/>
		<link id="ec" from="e" to="c" length="3000" freespeed="20" capacity="900" permlanes="1" modes="car,bus"/>
		<link id="ce" from="c" to="e" length="3000" freespeed="20" capacity="900" permlanes="1" modes="car,bus"/>
		<link id="bd" from="b" to="d" length="6000" freespeed="30" capacity="900" permlanes="1" modes="rail"/>
		<link id="db" from="d" to="b" length="6000" freespeed="30" capacity="900" permlanes="1" modes="rail"/>
	</links>
</network>
