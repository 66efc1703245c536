%%
[0-9]+  printf("N")
