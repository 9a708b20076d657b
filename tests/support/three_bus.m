function mpc = three_bus
%THREE_BUS  A small case with parallel lines and two generators on one bus.
mpc.version = '2';
mpc.baseMVA = 100;
%	bus_i	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [
	1	3	0	0	0	0	1	1	0	230	1	1.1	0.9;
	2	1	0	12	0	0	1	1	0	230	1	1.1	0.9;
	30	1	90	30	1	5	1	1	0	230	2	1.1	0.9;
];
%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin
mpc.gen = [
	1	10	0	100	-100	1.02	100	0	200	0;
	1	70	0	Inf	-Inf	1.02	100	1	200	0;
	2	20	4	100	-100	1.05	100	1	200	0;
];
%	fbus	tbus	r	x	b	rateA	rateB	rateC	ratio	angle	status
mpc.branch = [
	1	2	0.01	0.05	0.02	100	0	0	0	0	1;
	1	2	0.01	0.05	0.02	0	0	0	0	0	0;
	2	1	0.02	0.09	0.02	100	0	0	0	0	1;
	2	30	0.01	0.05	0	150	0	0	0.98	2	1;
];
mpc.bus_name = {
	'Dam';
	'Mill; 50% [old]';
	'O''Hare';
};
