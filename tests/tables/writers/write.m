file = fopen("problems-octave.csv", "w");
fprintf(file, "id,num,den,roots,initial,until\n");
fprintf(file, "a,%s,%s,,,%g\n", mat2str([1.5; 10]), num2str([0.01 0.15 2.5 10]), NaN);
fprintf(file, "b,,,%s,%s,5\n", strtrim(disp([-1.5+2i, -1.5-2i, -3])), mat2str([1 0 1e-101]));
fclose(file);
[r, p, k] = residue(1, [1 2 5 4]);
file = fopen("residue-octave.csv", "w");
fprintf(file, "id,r,p,k\nthird,%s,%s,\"%s\"\n", mat2str(r), mat2str(p), mat2str(k));
fclose(file);
