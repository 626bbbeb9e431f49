<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE population SYSTEM "http://www.matsim.org/files/dtd/population_v6.dtd">
<population>
	<person id="driver">
		<plan selected="yes">
			<activity type="home" link="ba" x="0" y="300" end_time="07:00:00"/>
			<leg mode="car"/>
			<activity type="work" link="cd" x="8000" y="300" end_time="17:00:00"/>
			<leg mode="car"/>
			<activity type="home" link="ba" x="0" y="300"/>
		</plan>
	</person>
	<person id="rider">
		<plan selected="yes">
			<activity type="home" link="ba" x="0" y="300" end_time="07:00:00"/>
			<leg mode="pt"/>
			<activity type="work" link="cd" x="8000" y="300" end_time="17:00:00"/>
			<leg mode="pt"/>
			<activity type="home" link="ba" x="0" y="300"/>
		</plan>
	</person>
	<person id="cyclist">
		<plan selected="yes">
			<activity type="home" link="ba" x="0" y="300" end_time="07:00:00"/>
			<leg mode="bike"/>
			<activity type="work" link="cd" x="8000" y="300" end_time="17:00:00"/>
			<leg mode="bike"/>
			<activity type="home" link="ba" x="0" y="300"/>
		</plan>
	</person>
</population>
